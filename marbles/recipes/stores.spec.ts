import { createClient, TransportConnectionError, TransportServerError } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { map, tap } from 'rxjs';
import { exampleExporting } from '../../spec/recipes/from-docs.js';
import * as documents from '../../spec/recipes/orders.js';
import { marbles } from '../run.js';

const { keepNewest, scanStore, subjectStore } = exampleExporting('stores.md', 'keepNewest', documents);
const recipe = (name) => exampleExporting('stores.md', name, { ...documents, keepNewest })[name];

/** `a2` is version 2 of order a. */
const order = ([id, version]) => ({ id, version: Number(version), status: 'open' });
const change = (name, cursor = 0) => ({ data: { orderChanged: { cursor, order: order(name) } } });
const list = (names, cursor = 0) => ({ data: { cursor, orders: names.split(' ').map(order) } });
const summary = (orders) =>
  Object.values(orders)
    .map(({ id, version }) => id + version)
    .sort()
    .join(' ');
const lost = new TransportConnectionError('lost');

function clientOf(queries, subscriptions, options?) {
  const transport = mockTransport(({ kind }) => (kind === 'query' ? queries : subscriptions).shift(), options);
  return { ...createClient({ transport }), requests: transport.requests };
}

// No jitter: each first retry waits 500 ms.
beforeEach(() => jest.spyOn(Math, 'random').mockReturnValue(0));
afterEach(() => jest.restoreAllMocks());

it(
  'the scan store keeps its state across a reconnect, replays it, and ends with its last reader',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold('-a#', { a: change('a1') }, lost);
    const second = cold('b', { b: change('b1') });
    const store$ = scanStore(clientOf([], [first, second])).pipe(map(summary));
    const states = { e: '', a: 'a1', b: 'a1 b1' };
    expectObservable(store$, '^-!          ').toBe('ea           ', states);
    expectObservable(store$, '-^ 500ms -!  ').toBe('-(ea) 497ms b', states);
    expectSubscriptions(first.subscriptions).toBe('^-!');
    expectSubscriptions(second.subscriptions).toBe('502ms ^!');
  }),
);

it(
  'the subject store ignores an old version, and keeps its value after an error',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const source = cold('-a-b-#', { a: change('a2'), b: change('a1') }, new Error('fatal'));
    const onError = jest.fn();
    const { orders$ } = subjectStore(clientOf([], [source]), onError);
    expectObservable(orders$.pipe(map(summary))).toBe('ea-a', { e: '', a: 'a2' });
    expectSubscriptions(source.subscriptions).toBe('^----!');
    flush();
    expect(summary(orders$.value)).toBe('a2');
    expect(onError).toHaveBeenCalledWith(new Error('fatal'));
  }),
);

it(
  'a cursor carries on from the query, and then from the last event',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const first = cold('-b#', { b: change('b1', 8) }, lost);
    const second = cold('c|', { c: change('a2', 9) });
    const client = clientOf([cold('--(q|)', { q: list('a1', 7) })], [first, second]);
    const orders$ = recipe('ordersFromCursor')(client).pipe(map(summary));
    expectObservable(orders$).toBe('--ab 500ms c|', { a: 'a1', b: 'a1 b1', c: 'a2 b1' });
    expectSubscriptions(first.subscriptions).toBe('--^-!');
    flush();
    expect(client.requests.map(({ variables }) => variables?.after)).toEqual([undefined, 7, 8]);
  }),
);

describe('without a cursor', () => {
  it(
    'queries once the subscription is live, and keeps the newer of two copies',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const start = cold('  --s        ');
      const changes = cold('---a-b---c|', { a: change('a2'), b: change('b1'), c: change('c1') });
      const query = cold('    -----(q|)', { q: list('a1 b2') });
      const client = clientOf([query], [changes], { autoStart: false });
      start.subscribe(() => client.requests[0].onStart());
      const orders$ = recipe('liveOrders')(client).pipe(map(summary));
      expectObservable(orders$).toBe('-------x-y|', { x: 'a2 b2', y: 'a2 b2 c1' });
      expectSubscriptions(query.subscriptions).toBe('--^----!');
    }),
  );

  it(
    'loads a fresh list after a reconnect, without what was deleted meanwhile',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const queries = [cold('-(q|)', { q: list('a1') }), cold('-(q|)', { q: list('a3') })];
      const client = clientOf([...queries], [cold('--b#', { b: change('b1') }, lost), cold('-')]);
      const orders$ = recipe('liveOrders')(client).pipe(map(summary));
      expectObservable(orders$).toBe('-ab 501ms c', { a: 'a1', b: 'a1 b1', c: 'a3' });
      expectSubscriptions(queries[1].subscriptions).toBe('503ms ^!');
    }),
  );
});

it(
  'refetches at the start, after an event and after a reconnect',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const query = cold('-(q|)', { q: list('a1') });
    const client = clientOf([query, query, query], [cold('---e--#', { e: change('a1') }, lost), cold('-')]);
    expectObservable(recipe('refetchedOrders')(client)).toBe('-q--q 502ms q', { q: list('a1').data });
    expectSubscriptions(query.subscriptions).toBe(['^!', '---^!', '506ms ^!']);
  }),
);

describe('withTokenRefresh', () => {
  const refused = new TransportServerError('refused', { status: 401 });
  const values = { a: { data: { n: 1 } } };
  const using = (refresh$, respond) =>
    createClient({ transport: mockTransport(respond), middleware: [recipe('withTokenRefresh')(refresh$)] });

  it(
    'refreshes once for all who were refused',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      let token = 'old';
      const refresh = cold('--(t|)');
      const client = using(refresh.pipe(tap(() => (token = 'new'))), () =>
        token === 'old' ? cold('-#', {}, refused) : cold('-a|', values),
      );
      expectObservable(client.query$('{ n }'), '          ^ ').toBe('----a|', values);
      expectObservable(client.mutate$('mutation { n }'), '-^').toBe('----a|', values);
      expectSubscriptions(refresh.subscriptions).toBe('-^-!');
    }),
  );

  it.each([
    ['a second 401', refused, '----#', ['-^-!']],
    ['any other error', lost, '-#', []],
  ])('passes on %s', (_, error, expected, refreshes) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const refresh = cold('--(t|)');
      expectObservable(using(refresh, () => cold('-#', {}, error)).query$('{ n }')).toBe(expected, {}, error);
      expectSubscriptions(refresh.subscriptions).toBe(refreshes);
    })(),
  );
});
