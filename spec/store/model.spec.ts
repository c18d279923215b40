// A model of a store in front of a server with a few counters. fast-check interleaves watchers, slow and failing loads,
// mutations with and without a patch, other people's changes, drops and changes of user.
import fc from 'fast-check';
import { createClient, toData, TransportConnectionError, withRetry, withSharing } from 'rxgql';
import { queryStore } from 'rxgql/store';
import { mockTransport } from 'rxgql/testing';
import { BehaviorSubject, Observable } from 'rxjs';
import { observe } from '../support/observe.js';

const COUNTER = 'query ($id: Int) { user count readAt }';
const BACKOFF = { initialDelay: 400, factor: 1, jitter: 0 };
const KEEP_FOR = 2000;

function createServer(user$) {
  const counts = [0, 0, 0];
  const requests = [];
  let stream;
  let clock = 0;

  const transport = mockTransport(
    ({ kind, variables, onStart }) =>
      new Observable((subscriber) => {
        const request = { kind, id: variables?.id, user: user$.value, subscriber, onStart };
        if (kind === 'subscription') {
          stream = request;
          return () => stream === request && (stream = undefined);
        }
        requests.push(request);
        return () => requests.splice(requests.indexOf(request), 1);
      }),
    { autoStart: false },
  );

  const pick = (n) => requests[n % requests.length];
  const write = (id) => {
    counts[id % counts.length]++;
    if (stream?.undelivered !== undefined) stream.undelivered++;
  };
  const run = (request) => {
    if (!request || request.data) return;
    if (request.kind === 'mutation') write(request.id);
    request.data = { user: request.user, count: counts[request.id], readAt: ++clock };
  };

  const actions = {
    write,
    run: (n) => run(pick(n)),
    answer(n) {
      const request = pick(n);
      run(request);
      request?.subscriber.next({ data: request.data });
      request?.subscriber.complete();
    },
    drop: (n) =>
      pick(n)?.subscriber.error(new TransportConnectionError('lost', { retryable: pick(n).kind === 'query' })),
    refuse: (n) => pick(n)?.subscriber.error(new Error('refused')),
    start() {
      if (!stream || stream.undelivered !== undefined) return;
      stream.undelivered = 0;
      stream.onStart();
    },
    deliver: () => stream?.undelivered && (stream.undelivered--, stream.subscriber.next({ data: { changed: true } })),
    dropStream: () => stream?.subscriber.error(new TransportConnectionError('lost')),
    endStream: () => stream?.subscriber.complete(),
    wait: (n) => jest.advanceTimersByTime(n * 100),
  };

  /** Lets all that is under way finish. */
  function settle() {
    actions.wait(10);
    actions.start();
    while (requests.length || stream.undelivered) {
      actions.answer(0);
      actions.deliver();
    }
  }

  return { transport, actions, counts, settle, isIdle: () => !stream && requests.length === 0 };
}

const ACTIONS = `watch watch leave write mutate patch patch run run answer answer answer drop refuse start start deliver
  deliver dropStream endStream wait signIn`.split(/\s+/);
const scripts = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(11)), { maxLength: 70, size: 'max' });

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it.each([
  ['alone', () => []],
  ['under withSharing and withRetry', () => [withSharing(), withRetry(BACKOFF)]],
])(
  "every watcher of a store %s ends up with the server's state, and never sees an older one or another user's",
  (_, middleware) => {
    const holds = (script, staleAfter) => {
      const user$ = new BehaviorSubject('ada');
      const server = createServer(user$);
      const client = createClient({ transport: server.transport, middleware: middleware(), user$ });
      const store = queryStore(client, { staleAfter, keepFor: KEEP_FOR }, BACKOFF);
      const following = observe(
        store.follow$((options) => client.subscribe$('subscription { changed }', options), 'counters'),
      );

      const watchers = [];
      const problems = [];
      const watch = (n) => {
        const watcher = { id: n % 3, readAt: 0, state: undefined, subscription: undefined };
        watchers.push(watcher);
        watcher.subscription = store
          .watch$(COUNTER, { variables: { id: watcher.id }, tags: ['counters'] })
          .subscribe((state) => {
            const { data } = (watcher.state = state);
            if (!data) return;
            if (data.user !== user$.value || (data.patchedBy ?? data.user) !== user$.value)
              problems.push(['user', state]);
            if (data.readAt < watcher.readAt) problems.push(['older', state]);
            watcher.readAt = data.readAt;
          });
      };
      const mutate = (n, operator) =>
        observe(client.mutate$('mutation ($id: Int) { add }', { variables: { id: n % 3 } }).pipe(toData(), operator));
      const actions = {
        ...server.actions,
        watch,
        leave: (n) => watchers.splice(n % watchers.length, 1)[0]?.subscription.unsubscribe(),
        mutate: (n) => mutate(n, store.invalidates('counters')),
        patch: (n, patchedBy = user$.value) =>
          mutate(
            n,
            store.optimistic(COUNTER, (data, { id }) => (id === n % 3 ? { ...data, patchedBy } : data)),
          ),
        signIn: (n) => {
          const isChange = user$.value !== ['ada', 'ben'][n % 2];
          user$.next(['ada', 'ben'][n % 2]);
          if (isChange && watchers.some(({ state }) => state.status !== 'loading' || state.data))
            problems.push(['kept']);
        },
      };

      for (const [name, n] of script) actions[name](n);
      server.settle();
      const expectCurrent = ({ id, state }) =>
        expect(state).toEqual({
          status: 'ready',
          data: { user: user$.value, count: server.counts[id], readAt: expect.any(Number) },
        });
      // A load that was refused for good says so, and waits to be asked again. New watchers do that, and find what is remembered.
      watchers.filter(({ state }) => state.status !== 'failed').forEach(expectCurrent);
      for (const id of [0, 1, 2]) watch(id);
      server.settle();
      watchers.forEach(expectCurrent);
      expect(problems).toEqual([]);

      for (const { subscription } of watchers) subscription.unsubscribe();
      following.unsubscribe();
      jest.advanceTimersByTime(KEEP_FOR);
      expect([server.isIdle(), jest.getTimerCount()]).toEqual([true, 0]);
      watch(0);
      expect(watchers.at(-1).state).toEqual({ status: 'loading' });
      watchers.at(-1).subscription.unsubscribe();
    };
    fc.assert(fc.property(scripts, fc.constantFrom(0, 500, Infinity), holds), {
      numRuns: Number(process.env.RUNS ?? 300),
    });
  },
);
