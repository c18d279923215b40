// The script of the test page. What it exports is `window.app`.
import { createClient, httpTransport, retryWithBackoff, sseTransport, webSocketTransport } from 'rxgql';
import { firstValueFrom } from 'rxjs';

export { runScenarios } from '../runtimes/remote-scenarios.mjs';

const TRANSPORTS = { multipart: httpTransport, sse: sseTransport, socket: webSocketTransport };
const clientOf = (protocol, options) => createClient({ transport: TRANSPORTS[protocol](options) });

export const warnings = [];
console.warn = (message) => warnings.push(message);

/** The listeners for the page's end. */
export const listeners = new Set();
const { addEventListener, removeEventListener } = window;
window.addEventListener = (type, listener, ...rest) => {
  if (/^(beforeunload|pagehide|pageshow)$/.test(type)) listeners.add(listener);
  addEventListener.call(window, type, listener, ...rest);
};
window.removeEventListener = (type, listener, ...rest) => {
  listeners.delete(listener);
  removeEventListener.call(window, type, listener, ...rest);
};

/** The failures of this tab's operations, which outlive the page. */
export const failures = () => JSON.parse(sessionStorage.failures ?? '[]');
const record = (protocol) => (error) => {
  sessionStorage.failures = JSON.stringify([...failures(), { protocol, name: error.name, retryable: error.retryable }]);
};

export const subscriptions = [];
export const counts = { started: 0, events: 0 };

/** Starts a subscription, on a transport of its own, that gives one event and stays open. */
export function hold(protocol, options) {
  const onStart = () => counts.started++;
  const tick$ = clientOf(protocol, options).subscribe$('subscription { tick(upTo: 1, hold: true) { id } }', {
    onStart,
  });
  subscriptions.push(tick$.subscribe({ next: () => counts.events++, error: record(protocol) }));
}

/** Gives a query's data, or its error's message. */
export const query = (protocol, options) =>
  firstValueFrom(clientOf(protocol, options).query$('{ hello }')).then(
    ({ data }) => data,
    ({ message }) => message,
  );

/** Starts a query that the server never answers. */
export function leaveWaiting() {
  const waiting$ = clientOf('multipart', { url: '/graphql?unanswered' }).query$('{ hello }');
  subscriptions.push(waiting$.subscribe({ error: record('query') }));
}

const ADD = 'mutation { add }';
let calls = 0;

/** Numbers its calls in a header, so that a server can tell a second call from one that the browser sent twice. */
const numberedFetch = (url, init) => fetch(url, { ...init, headers: { ...init.headers, 'x-call': String(++calls) } });

const SENDERS = {
  fetch: async (url) => (await numberedFetch(url, { method: 'POST', body: JSON.stringify({ query: ADD }) })).json(),
  rxgql: (url) => {
    const add$ = clientOf('multipart', { url, fetch: numberedFetch }).mutate$(ADD);
    return firstValueFrom(add$.pipe(retryWithBackoff({ initialDelay: 1 })));
  },
};

/** Sends a mutation with plain `fetch`, or with rxgql under retry. Gives its data, or what its error says of it. */
export const mutate = (sender, url) =>
  SENDERS[sender](url).then(
    ({ data }) => ({ data }),
    ({ mayHaveRun }) => ({ failed: true, mayHaveRun }),
  );
