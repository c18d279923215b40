import { createClient, resumable, retryWithBackoff, TransportConnectionError, withRetry, withSharing } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { Observable, repeat, switchMap, take } from 'rxjs';
import { marbles } from '../run.js';

const values = {
  a: { data: { n: 1 } },
  b: { data: { n: 2 } },
  c: { data: { n: 3 } },
  p: { data: { n: 1 }, hasNext: true },
  q: { data: { n: 2 }, hasNext: true },
  r: { data: { n: 3 }, hasNext: false },
  s: 'started',
};
const lost = new TransportConnectionError('lost');
const EVENTS = 'subscription { n }';

/** `run$` shows `onStart` as the value s. */
function sharing(respond, ...middleware) {
  const { query$ } = createClient({ transport: mockTransport(respond), middleware: [withSharing(), ...middleware] });
  const run$ = (doc) => new Observable((all) => query$(doc, { onStart: () => all.next(values.s) }).subscribe(all));
  return { query$, run$ };
}

describe('withSharing', () => {
  it(
    'runs one subscription until its last subscriber leaves, and replays only the start',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('--a--b--c', values);
      const events$ = sharing(() => source).run$(EVENTS);
      expectObservable(events$, '^-----!     ').toBe('s-a--b      ', values);
      expectObservable(events$, '---^---!    ').toBe('---s-b      ', values);
      expectObservable(events$, '--------^--!').toBe('--------s-a ', values);
      expectSubscriptions(source.subscriptions).toBe(['^------!', '--------^--!']);
    }),
  );

  it(
    'shares a query until it has its result',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('---a--|', values);
      const result$ = sharing(() => source).run$('{ n }');
      expectObservable(result$, '^    ').toBe('s--a--|    ', values);
      expectObservable(result$, '-^   ').toBe('-s-a--|    ', values);
      expectObservable(result$, '----^').toBe('----s--a--|', values);
      expectSubscriptions(source.subscriptions).toBe(['^-----!', '----^-----!']);
    }),
  );

  it(
    'gives a late subscriber the latest snapshot of a deferred query',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-p-q------r|', values);
      const result$ = sharing(() => source).run$('{ ... @defer { n } }');
      expectObservable(result$, '^    ').toBe('sp-q------r|', values);
      expectObservable(result$, '----^').toBe('----(sq)--r|', values);
      expectSubscriptions(source.subscriptions).toBe('^----------!');
    }),
  );

  it(
    'starts a new query for one who asks again on getting the result',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('--a|', values);
      const result$ = sharing(() => source).query$('{ n }');
      expectObservable(result$.pipe(take(1), repeat(2))).toBe('--a-(a|)', values);
      expectObservable(result$).toBe('--a|', values);
      expectSubscriptions(source.subscriptions).toBe(['^--!', '--^-!']);
    }),
  );

  it(
    'fails all subscribers, whose retries share again',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a#', values, lost);
      const retry = retryWithBackoff({ initialDelay: 2, jitter: 0 });
      const events$ = sharing(() => source)
        .run$(EVENTS)
        .pipe(retry);
      expectObservable(events$, '^------!').toBe('sa--sa', values);
      expectObservable(events$, '^------!').toBe('sa--sa', values);
      expectSubscriptions(source.subscriptions).toBe(['^-!', '----^-!']);
    }),
  );

  it(
    'tells all subscribers of each start of a retry further in',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('--a#', values, lost);
      const events$ = sharing(() => source, withRetry({ initialDelay: 2, jitter: 0 })).run$(EVENTS);
      expectObservable(events$, '^-----!').toBe('s-a--s', values);
      expectObservable(events$, '-^----!').toBe('-sa--s', values);
      expectSubscriptions(source.subscriptions).toBe(['^--!', '-----^!']);
    }),
  );

  it(
    'fails only the subscriber whose onStart throws',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('--a|', values);
      const { query$ } = sharing(() => source);
      const onStart = () => {
        throw lost;
      };
      expectObservable(query$(EVENTS)).toBe('--a|', values);
      expectObservable(query$(EVENTS, { onStart }), '-^').toBe('-#', {}, lost);
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }),
  );

  it(
    'never shares a mutation, and a query after one does not join a query from before it',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const query = cold('-----(a|)', values);
      const mutation = cold('--(b|)', values);
      const { query$ } = sharing(({ kind }) => (kind === 'query' ? query : mutation));
      const refetched$ = query$('mutation { n }').pipe(switchMap(() => query$('{ n }')));
      expectObservable(query$('{ n }')).toBe('-----(a|)', values);
      expectObservable(query$('mutation { n }')).toBe('--(b|)', values);
      expectObservable(refetched$).toBe('-------(a|)', values);
      expectSubscriptions(mutation.subscriptions).toBe(['^-!', '^-!']);
      expectSubscriptions(query.subscriptions).toBe(['^----!', '--^----!']);
    }),
  );

  it(
    'lets two readers who refetch on each event share a query that is newer than the event',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const query = cold('---(c|)', values);
      const { query$ } = sharing(({ kind }) => (kind === 'query' ? query : cold('-a-b', values)));
      const refetched$ = query$(EVENTS).pipe(switchMap(() => query$('{ n }')));
      expectObservable(refetched$).toBe('------c', values);
      expectObservable(refetched$).toBe('------c', values);
      expectSubscriptions(query.subscriptions).toBe(['-^-!', '---^--!']);
    }),
  );
});

it(
  'lets no one join a resumable subscription after its replay has begun',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const events = { a: { data: { id: 1 } }, b: { data: { id: 2 } } };
    const server = cold('--a-b|', events);
    const { subscribe$ } = createClient({ transport: () => server, middleware: [withSharing()] });
    const ticks$ = resumable(() => subscribe$('subscription { id }', { variables: { after: 0 } }));
    expectObservable(ticks$, '^').toBe('   --a-b|', events);
    expectObservable(ticks$, '-^').toBe('  --a-b|', events);
    expectObservable(ticks$, '---^').toBe('-----a-b|', events);
    expectSubscriptions(server.subscriptions).toBe(['^----!', '---^----!']);
  }),
);

it(
  'gives a subscriber who joins during a backoff no start until there is one',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [first, second] = [cold('-#', values, lost), cold('-a', values)];
    const events$ = sharing((_, index) => (index ? second : first), withRetry({ initialDelay: 4, jitter: 0 })).run$(
      EVENTS,
    );
    expectObservable(events$, '^  ').toBe('s----sa', values);
    expectObservable(events$, '--^').toBe('-----sa', values);
    expectSubscriptions(second.subscriptions).toBe('-----^');
  }),
);

it(
  "does not retry for all with the first subscriber's new headers, on a transport that reads them itself",
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const streams = { guest: cold('--a', values), ada: cold('--b', values) };
    const respond = ({ headers }, index) => (index === 0 && headers() ? cold('-#', {}, lost) : streams[headers().user]);
    const { query$ } = sharing(respond, withRetry({ initialDelay: 1, jitter: 0 }));
    const users = ['guest', 'ada'];
    expectObservable(query$(EVENTS, { headers: () => ({ user: users.shift() }) })).toBe('----b', values);
    expectObservable(query$(EVENTS, { headers: () => ({ user: 'guest' }) })).toBe('----a', values);
    expectSubscriptions(streams.guest.subscriptions).toBe('--^');
  }),
);
