import { createClient, retryWithBackoff, toData, TransportConnectionError, TransportProtocolError } from 'rxgql';
import { marbles } from '../run.js';

const QUERY = '{ a { ... @defer { b { ... @defer { c } } } } }';
const payloads = {
  a: { data: { a: {} }, hasNext: true },
  b: { incremental: [{ path: ['a'], data: { b: {} } }], hasNext: true },
  c: { incremental: [{ path: ['a', 'b'], data: { c: 1 } }], hasNext: true },
  z: { hasNext: false },
};
const data = { a: { a: {} }, b: { a: { b: {} } }, c: { a: { b: { c: 1 } } } };
const lost = new TransportConnectionError('lost');
const retry = retryWithBackoff({ initialDelay: 1, factor: 1, jitter: 0, maxRetries: 1 });
const data$ = (source, query = QUERY) =>
  createClient({ transport: () => source })
    .query$(query)
    .pipe(toData());

it(
  'applies an early patch as soon as its parent comes',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a-c-b-z|', payloads);
    const expected = '   -a-a-c-c|';
    const subs = '       ^-------!';
    expectObservable(data$(source)).toBe(expected, data);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'gives up on a stray patch only at the last payload',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a-c---z-|', payloads);
    const expected = '   -a-a---#';
    const subs = '       ^------!';
    const error = new TransportProtocolError('A deferred patch has no place in the result: data.a.b');
    expectObservable(data$(source)).toBe(expected, data, error);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'keeps maxRetries after toData() when every attempt is cut off half way',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-ab#', payloads, lost);
    const expected = '   -ab--ab#';
    const subs = ['      ^--!', '----^--!'];
    expectObservable(data$(source).pipe(retry), '^ 30ms !').toBe(expected, data, lost);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it.each([
  ['finished', '-aza#', '-aaa--aaa--a'],
  ['followed by another', '-aba#', '-aba--aba--a'],
])('counts an event of a subscription as progress once it is %s', (_, attempt, expected) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold(attempt, payloads, lost);
    const subs = ['^---!', '-----^---!', '----------^-!'];
    expectObservable(data$(source, `subscription ${QUERY}`).pipe(retry), '^ 11ms !').toBe(expected, data);
    expectSubscriptions(source.subscriptions).toBe(subs);
  })(),
);
