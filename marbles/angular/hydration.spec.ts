import { application } from '../../spec/angular/application.js';
import { asBrowser } from '../../spec/angular/pages.js';
import { Injector, runInInjectionContext, TransferState } from '@angular/core';
import { liveState, retryWithBackoff, toData, TransportConnectionError, withRetry } from 'rxgql';
import { injectGraphQL, provideGraphQL, withHydration } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { catchError, concat, EMPTY, filter, map, NEVER, of, Subject, tap } from 'rxjs';
import { closingAfterEach } from '../../spec/support/closing.js';
import { marbles } from '../run.js';

const started = closingAfterEach();
const lost = new TransportConnectionError('lost');
const values = { a: { data: { n: 'a' } }, b: { data: { n: 'b' } }, p: { data: { n: 'p' }, hasNext: true } };
const EVENTS = 'subscription { n }';
/** Every test leaves by then, so that none can hang. */
const LEAVE = '^ 20s !';

// Applications start asynchronously, so each test gets its two beforehand, and makes its clients in virtual time.
let server, browser;
beforeEach(async () => {
  browser = await started(application([]));
  server = await started(application([]));
});

function clientIn(app, providers, respond, { middleware, timeout } = {}) {
  const transport = mockTransport(respond, { autoStart: false });
  const graphql = provideGraphQL(() => ({ transport, middleware }), withHydration({ timeout }));
  return runInInjectionContext(
    Injector.create({ parent: app.ref.injector, providers: [graphql, providers] }),
    injectGraphQL,
  );
}

describe('on the server', () => {
  const clientOf = (source, options?) => clientIn(server, [], () => source, options);
  const retry = retryWithBackoff({ jitter: 0 });

  it(
    'a subscription starts at once, is never sent, and stays open',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [source, starts$] = [cold('-a', values), new Subject()];
      expectObservable(starts$).toBe('s');
      expectObservable(clientOf(source).subscribe$(EVENTS, { onStart: () => starts$.next('s') }), LEAVE).toBe('');
      expectSubscriptions(source.subscriptions).toBe([]);
    }),
  );

  it.each([
    ['the default retries', retry, ['^!', '501ms ^!', '1502ms ^!']],
    ['retries that never give up', retryWithBackoff({ initialDelay: 60_000, shouldRetry: () => true }), ['^!']],
    ['one retry around another', (source) => source.pipe(retry, retry), ['^!', '501ms ^!', '1502ms ^!']],
  ])('%s end after two seconds, with the error of the last attempt', (_, retrying, attempts) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-#', {}, lost);
      expectObservable(clientOf(source).query$('{ n }').pipe(retrying), LEAVE).toBe('2s #', {}, lost);
      expectSubscriptions(source.subscriptions).toBe(attempts);
    })(),
  );

  it.each([
    ['a query', '{ n }', '-', [], '4s e', /within withHydration's timeout \(4000 ms\)$/],
    ['a deferred query', '{ n @defer }', '-p', [], '-p 3998ms e', /timeout/],
    ['a mutation', 'mutation { n }', '-', [], '4s e', /may have run/],
    ['a query under withRetry', '{ n }', '-', [withRetry()], '4s e', /timeout/],
  ])('%s that is not answered fails after four, and is not retried', (_, doc, results, middleware, expected, message) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold(results, values);
      const outcome$ = clientOf(source, { middleware })
        .query$(doc)
        .pipe(
          retry,
          catchError((error) => concat(of(error.message), NEVER)),
        );
      expectObservable(outcome$, LEAVE).toBe(expected, { ...values, e: expect.stringMatching(message) });
      expectSubscriptions(source.subscriptions).toBe('^ 3999ms !');
    })(),
  );

  it.each([
    ['a live query that has its result', 'query @live { n }', '-a 9s b', undefined],
    ['any query, with a timeout of 0', '{ n }', '9s a', 0],
  ])('%s runs on', (_, doc, results, timeout) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold(results, values);
      expectObservable(clientOf(source, { timeout }).query$(doc), LEAVE).toBe(results, values);
      expectSubscriptions(source.subscriptions).toBe(LEAVE);
    })(),
  );
});

describe('in the browser', () => {
  /** Runs some documents on the server, where each query gets `a`, and gives the browser's client. */
  function hydrated(docs, sources, end$ = EMPTY) {
    const { query$ } = clientIn(server, [], () => concat(of(values.a), end$));
    for (const doc of docs) query$(doc, { onStart: () => undefined }).subscribe();
    // In a subscription's marbles, `s` is its start.
    const respond = ({ kind, onStart }) =>
      sources[kind].pipe(
        tap((value) => value === 's' && onStart()),
        filter((value) => value !== 's'),
      );
    return clientIn(browser, asBrowser(server.get(TransferState).toJson()), respond);
  }

  const live$ = ({ query$, subscribe$ }) =>
    liveState({
      load: () => query$('{ n }').pipe(toData()),
      changes: ({ onStart }) => subscribe$(EVENTS, { onStart }),
      apply: (data) => data,
    }).pipe(map(({ data }) => data?.n ?? 'l'));

  it(
    "a live state shows the server's data at once, and loads after the real start",
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const sources = { query: cold('-(b|)', values), subscription: cold('3s s') };
      expectObservable(live$(hydrated([EVENTS, '{ n }'], sources)), LEAVE).toBe('(la) 2997ms b');
      expectSubscriptions(sources.query.subscriptions).toBe('3s ^!');
    }),
  );

  it.each([
    ['another reader has taken the last answer', (client) => client.query$('{ n }'), '9ms'],
    ['a mutation has outdated it', (client) => client.mutate$('mutation { n }'), '9ms'],
    ['ten seconds have passed', () => EMPTY, '10s'],
  ])('that load waits until %s, and so is never stale', (_, action$, time) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const sources = { query: cold('(b|)', values), subscription: cold('-s'), mutation: NEVER };
      const client = hydrated([EVENTS, '{ n }', '{ n }'], sources);
      cold('9ms x').subscribe(() => action$(client).subscribe());
      expectObservable(live$(client).pipe(filter((n) => n === 'b')), LEAVE).toBe(`${time} b`);
      expectSubscriptions(sources.query.subscriptions).toBe(`${time} (^!)`);
    })(),
  );

  it.each([
    ['that the server rendered starts early, once', [EVENTS], 's-s----s'],
    ['on a page with nothing from the server starts only when it does', [], '--s----s'],
  ])('a subscription %s', (_, docs, starts) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [subscription, starts$] = [cold('--s#', undefined, lost), new Subject()];
      const events$ = hydrated(docs, { subscription }).subscribe$(EVENTS, { onStart: () => starts$.next('s') });
      expectObservable(starts$).toBe(starts);
      expectObservable(events$.pipe(retryWithBackoff({ initialDelay: 2, jitter: 0 })), '^--------!').toBe('');
      expectSubscriptions(subscription.subscriptions).toBe(['^--!', '-----^--!']);
    })(),
  );

  it.each([
    ['goes on if it was still open', NEVER, 'a-b', LEAVE],
    ['does not run again if it had ended', EMPTY, '(a|)', []],
  ])('a live query %s', (_, end$, expected, subscriptions) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const query = cold('--b', values);
      const { query$ } = hydrated(['query @live { n }'], { query }, end$);
      expectObservable(query$('query @live { n }'), LEAVE).toBe(expected, values);
      expectSubscriptions(query.subscriptions).toBe(subscriptions);
    })(),
  );
});
