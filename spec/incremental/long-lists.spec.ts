import { setImmediate as nextTask } from 'node:timers/promises';
import { concat, from, map, range, startWith, Subject, take, throwError } from 'rxjs';
import { createClient, httpTransport, TransportConnectionError } from 'rxgql';
import { bytesOf } from '../http/chunks.js';
import { collect, observe } from '../support/observe.js';

const numbers = (count) => Array.from({ length: count }, (_, index) => index);
const first = (count) => ({ data: { list: numbers(count) }, hasNext: true });
const item = (index) => ({ incremental: [{ path: ['list', index], items: [index] }], hasNext: true });
const payloads = (start, end) => [first(start), ...numbers(end).slice(start).map(item), { hasNext: false }];

/** The lists of the snapshots. Each is frozen, so that a later change to it throws. */
const lists$ = (transport) =>
  createClient({ transport })
    .query$('{ list @stream }')
    .pipe(map(({ data }) => Object.freeze(data.list)));
const lengthsOf = (lists) => lists.map((list) => list.length);

it('gives a snapshot for each payload up to 5,000 items', () => {
  const { values } = observe(lists$(() => from(payloads(4900, 5000))));
  expect(lengthsOf(values)).toEqual([...numbers(5001).slice(4900), 5000]);
});

const oneChunkEach = (all) => async () => {
  const events = all.map((payload) => bytesOf(`event: next\ndata: ${JSON.stringify(payload)}\n\n`));
  const chunks = [...events, bytesOf('event: complete\n\n')];
  return new Response(ReadableStream.from(chunks), { headers: { 'content-type': 'text/event-stream' } });
};

async function* generate(all) {
  yield* all;
}

it.each([
  ['a synchronous transport', (all) => () => from(all)],
  ['an async generator', (all) => () => from(generate(all))],
  ['HTTP', (all) => httpTransport({ url: 'http://127.0.0.1/', fetch: oneChunkEach(all) })],
])('above that, shares snapshots among the payloads that %s has ready', async (_, transportOf) => {
  const { values, completed } = await collect(lists$(transportOf(payloads(5001, 8000))));
  expect([values.at(-1), completed]).toEqual([numbers(8000), true]);
  expect(values.length).toBeLessThan(20);
});

it('emits a lone payload at once, and the rest of a burst before the next task', async () => {
  const payload$ = new Subject();
  const { values } = observe(lists$(() => payload$));
  payload$.next(first(6000));
  for (const start of [6000, 6003]) {
    const task = nextTask();
    payload$.next(item(start));
    expect(values.at(-1)).toHaveLength(start + 1);
    payload$.next(item(start + 1));
    payload$.next(item(start + 2));
    await task;
  }
  expect(lengthsOf(values)).toEqual([6000, 6001, 6003, 6004, 6006]);
});

it('delivers all that has arrived before an error, and counts the snapshots on it', () => {
  const lost$ = throwError(() => new TransportConnectionError('lost'));
  const { values, error } = observe(lists$(() => concat(from(payloads(6000, 6010).slice(0, -1)), lost$)));
  expect([lengthsOf(values), error.partialResults]).toEqual([[6000, 6001, 6010], 3]);
});

it('goes on emitting during a long burst, and stops its source when the reader leaves', () => {
  let sent = 0;
  const transport = () =>
    range(6000, 100_000).pipe(
      map((index) => (sent++, item(index))),
      startWith(first(6000)),
    );
  observe(lists$(transport).pipe(take(4)));
  expect(sent).toBeLessThan(2000);
});

it('takes thousands of items that come in reverse', () => {
  const incremental = numbers(20_000).flatMap((index) => item(index).incremental);
  const { values } = observe(lists$(() => from([first(0), { incremental: incremental.reverse(), hasNext: false }])));
  expect(values.at(-1)).toEqual(numbers(20_000));
});

it("delivers all of one event's items before the next event of a subscription", () => {
  const transport = () => from([...payloads(6000, 6010).slice(0, -1), { data: { list: [] }, hasNext: false }]);
  const { values } = observe(createClient({ transport }).subscribe$('subscription { list @stream }'));
  expect(values.map(({ data }) => data.list.length)).toEqual([6000, 6001, 6010, 0]);
});
