// The app that each tab runs.
import { createClient, httpTransport, resumable, toData, TransportServerError, webSocketTransport } from 'rxgql';
import { acrossTabs } from 'rxgql/tabs';
import { tap } from 'rxjs';

export const seen = { numbers: [], retries: [], failure: undefined, leads: 0 };

// Tells the test that the page is there, also when it comes back from the back/forward cache.
addEventListener('pageshow', () => location.pathname === '/' && fetch('/shown', { method: 'POST' }));

const url = `${location.origin}/graphql`;

function connect(protocol, name) {
  const transport =
    protocol === 'socket' ? webSocketTransport({ url: url.replace('http', 'ws') }) : httpTransport({ url });
  const countRuns = () => tap({ subscribe: () => seen.leads++, finalize: () => seen.leads-- });
  return createClient({ transport: acrossTabs((request) => transport(request).pipe(countRuns()), { name }) });
}

const record = {
  next: ({ number }) => seen.numbers.push(number),
  error: (error) => (seen.failure = String(error)),
};

/** Gets every event from the first, whatever happens. */
export function resume(protocol, name) {
  const { subscribe$ } = connect(protocol, name);
  const attempt = (last) =>
    subscribe$('subscription ($after: Int) { number(after: $after) }', {
      variables: { after: last?.number ?? 0 },
    }).pipe(toData());
  resumable(attempt, { initialDelay: 50, onRetry: (error) => seen.retries.push(String(error)) }).subscribe(record);
}

/** Gets the events from now on. */
export function listen(protocol, name) {
  connect(protocol, name).subscribe$('subscription { number }').pipe(toData()).subscribe(record);
}

export const ask = (name) =>
  new Promise((resolve) => connect('http', name).query$('{ latest }').subscribe({ next: resolve, error: resolve }));

/** What a subscription fails with if the server refuses it. */
export const beRefused = (name) =>
  new Promise((resolve) => {
    const refused$ = connect('http', name).subscribe$('subscription { number }', {
      headers: () => ({ refuse: 'yes' }),
    });
    refused$.subscribe({
      error: (error) =>
        resolve({
          ...error,
          isServerError: error instanceof TransportServerError,
          reason: error.headers?.get('reason'),
        }),
    });
  });
