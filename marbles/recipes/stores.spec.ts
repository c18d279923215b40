import { createClient, TransportConnectionError } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { distinctUntilChanged, map } from 'rxjs';
import { exampleExporting } from '../../spec/recipes/from-docs.js';
import * as documents from '../../spec/recipes/orders.js';
import { marbles } from '../run.js';

const { liveOrders } = exampleExporting('live-state.md', 'liveOrders', documents);
const { pagedOrders } = exampleExporting('live-state.md', 'pagedOrders', documents);
const recipe = (name) => exampleExporting('stores.md', name, { ...documents, liveOrders })[name];

/** `a2` is version 2 of order a. */
const order = ([id, version]) => ({ id, version: Number(version), status: 'open' });
const change = (name, cursor = 0) => ({ data: { orderChanged: { cursor, order: order(name) } } });
const list = (names, cursor = 0) => ({ data: { cursor, orders: names.split(' ').map(order) } });
const summary = (orders) =>
  Object.values(orders)
    .map(({ id, version }) => id + version)
    .sort()
    .join(' ');
const stateSummary = ({ status, data }) => `${status} ${summary(data?.orders ?? data ?? [])}`.trim();
const lost = new TransportConnectionError('lost');

function clientOf(queries, subscriptions) {
  const transport = mockTransport(({ kind }) => (kind === 'query' ? queries : subscriptions).shift());
  return { ...createClient({ transport }), requests: transport.requests };
}

// No jitter: each first retry waits 500 ms.
beforeEach(() => jest.spyOn(Math, 'random').mockReturnValue(0));
afterEach(() => jest.restoreAllMocks());

it(
  'the shared store keeps its state across a reconnect, replays it, and ends with its last reader',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold('--#', {}, lost);
    const second = cold('b', { b: change('b1') });
    const queries = [cold('-(q|)', { q: list('a1') }), cold('-(q|)', { q: list('a2') })];
    const store$ = recipe('sharedStore')(clientOf(queries, [first, second])).pipe(map(stateSummary));
    const states = { l: 'loading', a: 'ready a1', w: 'reconnecting a1', b: 'ready a2 b1' };
    expectObservable(store$, '^----!         ').toBe('law          ', states);
    expectObservable(store$, '----^ 500ms !  ').toBe('----w 498ms b', states);
    expectSubscriptions(first.subscriptions).toBe('^-!');
    expectSubscriptions(second.subscriptions).toBe('502ms ^--!');
  }),
);

it(
  'the subject store keeps its data after a failure',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const source = cold('--a-#', { a: change('a2') }, new Error('fatal'));
    const { state$ } = recipe('subjectStore')(clientOf([cold('-(q|)', { q: list('a1') })], [source]));
    const states = { l: 'loading', q: 'ready a1', a: 'ready a2', f: 'failed a2' };
    expectObservable(state$.pipe(map(stateSummary))).toBe('lqa-(f|)', states);
    expectSubscriptions(source.subscriptions).toBe('^---!');
    flush();
    expect(stateSummary(state$.value)).toBe('failed a2');
  }),
);

it(
  'the paged list asks for what follows its last row, for both pages after a reconnect, and for nothing after its end',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const pageOf = (name) => ({ data: { orders: [order(name)], hasMore: name.startsWith('a') } });
    const pages = ['a1', 'b1', 'a2', 'b3'].map((name) => cold('-(q|)', { q: pageOf(name) }));
    const client = clientOf([...pages], [cold('----b#', { b: change('b2') }, lost), cold('-')]);
    const states$ = pagedOrders(client, cold('--m 600ms m')).pipe(map(stateSummary), distinctUntilChanged());
    const states = { l: 'loading', a: 'ready a1', p: 'ready a1 b1', b: 'ready a1 b2', w: 'reconnecting a1 b2' };
    expectObservable(states$, '^ 1s !').toBe('la-pbw 501ms r', { ...states, r: 'ready a2 b3' });
    expectSubscriptions(pages[3].subscriptions).toBe('506ms ^!');
    flush();
    const queries = client.requests.filter(({ kind }) => kind === 'query');
    expect(queries.map(({ variables }) => variables.after)).toEqual([undefined, 'a', undefined, 'a']);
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
