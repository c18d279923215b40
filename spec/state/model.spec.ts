// A model of a server with a paged list. fast-check decides when rows change, when each request is read and answered,
// how far the subscription lags, and when something drops.
import fc from 'fast-check';
import { createClient, liveState, toData, TransportConnectionError, withRetry, withSharing } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { EMPTY, map, Observable, Subject } from 'rxjs';
import { observe } from '../support/observe.js';

const PAGE_SIZE = 2;
const BACKOFF = { initialDelay: 400, factor: 1, jitter: 0 };
const lost = () => new TransportConnectionError('lost');

function createServer() {
  const versions = new Map([1, 3, 5, 7, 9].map((id) => [id, 0]));
  const rows = () => [...versions].map(([id, version]) => ({ id, version })).sort((a, b) => a.id - b.id);
  const queries = [];
  let stream;
  let clock = 0;

  const transport = mockTransport(
    ({ kind, variables, onStart }) =>
      new Observable((subscriber) => {
        if (kind === 'subscription') {
          stream = { subscriber, onStart, queue: undefined };
          return () => (stream = undefined);
        }
        const query = { subscriber, after: variables.after, page: undefined };
        queries.push(query);
        return () => queries.splice(queries.indexOf(query), 1);
      }),
    { autoStart: false },
  );

  const pick = (n) => queries[n % queries.length];
  const read = (query) => {
    const later = rows().filter(({ id }) => id > query.after);
    query.page ??= { rows: later.slice(0, PAGE_SIZE), end: later.length > PAGE_SIZE ? later[PAGE_SIZE - 1].id : null };
  };

  const actions = {
    write(id) {
      versions.set(id, ++clock);
      stream?.queue?.push({ id, version: clock });
    },
    remove(id) {
      versions.delete(id);
      stream?.queue?.push({ id, version: null });
    },
    start() {
      if (!stream || stream.queue) return;
      stream.queue = [];
      stream.onStart();
    },
    deliver: () => stream?.queue?.length && stream.subscriber.next({ data: stream.queue.shift() }),
    drop: () => stream?.subscriber.error(lost()),
    read: (n) => pick(n) && read(pick(n)),
    answer(n) {
      const query = pick(n);
      if (!query) return;
      read(query);
      query.subscriber.next({ data: query.page });
      query.subscriber.complete();
    },
    fail: (n) => pick(n)?.subscriber.error(lost()),
    wait: (n) => jest.advanceTimersByTime(n * 100),
  };

  /** Lets all that is under way finish. */
  function settle() {
    actions.wait(10);
    actions.start();
    while (queries.length || stream.queue.length) {
      actions.answer(0);
      actions.deliver();
    }
  }

  return { transport, actions, rows, settle, isIdle: () => !stream && queries.length === 0 };
}

/** A row belongs on show if it is no later than the end of the last page. `end` is null once the list is whole. */
const isOnShow = ({ end }, { id }) => end === null || id <= end;

function watch({ query$, subscribe$ }, more$, reload$) {
  const page$ = (after) => query$('query ($after: Int) { rows end }', { variables: { after } }).pipe(toData());
  const apply = (list, row) => {
    const others = list.rows.filter(({ id }) => id !== row.id);
    const rows = row.version !== null && isOnShow(list, row) ? [...others, row] : others;
    return { ...list, rows: rows.sort((a, b) => a.id - b.id) };
  };
  const loadMore = ({ rows, end, pages }) =>
    end === null
      ? EMPTY
      : page$(end).pipe(map((page) => ({ rows: [...rows, ...page.rows], end: page.end, pages: pages + 1 })));
  const load = () => page$(0).pipe(map((page) => ({ ...page, pages: 1 })));
  const changes = (options) => subscribe$('subscription { id version }', options).pipe(toData());
  return observe(liveState({ load, changes, apply, more$, loadMore, reload$ }, BACKOFF));
}

const ACTIONS =
  'write write remove start start deliver deliver drop read read answer answer fail wait more more reload';
const steps = fc.array(fc.tuple(fc.constantFrom(...ACTIONS.split(' ')), fc.integer({ min: 1, max: 10 })), {
  maxLength: 80,
  size: 'max',
});

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it.each([
  ['alone', () => []],
  ['under withRetry', () => [withRetry(BACKOFF)]],
  ['under withSharing and withRetry', () => [withSharing(), withRetry(BACKOFF)]],
])("liveState %s ends up with the server's rows, and never takes data or a page away", (_, middleware) => {
  const holds = (script) => {
    const server = createServer();
    const [more$, reload$] = [new Subject(), new Subject()];
    const seen = watch(createClient({ transport: server.transport, middleware: middleware() }), more$, reload$);
    const actions = { ...server.actions, more: () => more$.next(0), reload: () => reload$.next(0) };
    for (const [name, n] of script) actions[name](n);
    server.settle();
    seen.unsubscribe();

    const last = seen.values.at(-1);
    const rows = server.rows().filter((row) => isOnShow(last.data, row));
    expect(last).toEqual({ status: 'ready', data: { ...last.data, rows } });

    const lists = seen.values.slice(seen.values.findIndex(({ data }) => data)).map(({ data }) => data);
    const hasShrunk = (list, index) => index > 0 && list.end !== null && list.pages < lists[index - 1].pages;
    expect(lists.some(hasShrunk)).toBe(false);
    expect(server.isIdle()).toBe(true);
  };
  fc.assert(fc.property(steps, holds), { numRuns: 200 });
});
