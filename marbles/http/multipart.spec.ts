import { map } from 'rxjs';
import { dropHeartbeats, parseJson, parseMultipart, splitParts, throwTransportErrors } from 'rxgql';
import { TransportConnectionError, TransportProtocolError, TransportServerError } from 'rxgql';
import { marbles } from '../run.js';

const toBytes = map((text: string) => new TextEncoder().encode(text));
const chunks = { a: '--b\r\n\r\n{"n"', b: ':1}', c: '\r\n--b\r\n\r\n{}\r\n--b', d: '--' };

it(
  'splitParts emits at the last byte of the JSON, and completes at the closing delimiter',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a-b---c-d---|', chunks);
    const expected = '   ---x---y-|';
    const subs = '       ^--------!';
    expectObservable(source.pipe(toBytes, splitParts('b'))).toBe(expected, { x: '{"n":1}', y: '{}' });
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'splitParts fails when the body ends first',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a-b-|', chunks);
    const expected = '   ---x-#';
    const subs = '       ^----!';
    const error = new TransportConnectionError('The stream ended without its closing delimiter');
    expectObservable(source.pipe(toBytes, splitParts('b'))).toBe(expected, { x: '{"n":1}' }, error);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'parseJson stops at text that is not JSON',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a-b-a|', { a: '{"n":1}', b: 'oops' });
    const expected = '   -a-#';
    const subs = '       ^--!';
    const error = new TransportProtocolError('A message is not JSON: "oops"');
    expectObservable(source.pipe(parseJson())).toBe(expected, { a: { n: 1 } }, error);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'dropHeartbeats keeps all that says something',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const values = { h: {}, n: { payload: null }, a: { payload: { data: {} } }, e: { payload: null, errors: ['e'] } };
    const source = cold('-h-a-n-e|', values);
    const expected = '   ---a---e|';
    const subs = '       ^-------!';
    expectObservable(source.pipe(dropHeartbeats())).toBe(expected, values);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'throwTransportErrors unwraps results until errors stand beside the payload',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const errors = [{ message: 'bye' }];
    const source = cold('-a-b-e-a|', { a: { payload: { errors } }, b: { data: {} }, e: { payload: null, errors } });
    const expected = '   -a-b-#';
    const subs = '       ^----!';
    const error = new TransportServerError('The server ended the stream: bye', { errors });
    expectObservable(source.pipe(throwTransportErrors())).toBe(expected, { a: { errors }, b: { data: {} } }, error);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'parseMultipart completes after a refusal when the body ends, and not when the connection breaks',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const refusal = { errors: [{ message: 'no' }] };
    const lost = new TransportConnectionError('lost');
    const parts = { r: `--b\r\n\r\n${JSON.stringify(refusal)}` };
    const ended = cold(' -r--|', parts);
    const broken = cold('-r--#', parts, lost);
    const subs = '       ^---!';
    expectObservable(ended.pipe(toBytes, parseMultipart('b'))).toBe('-r--|', { r: refusal });
    expectObservable(broken.pipe(toBytes, parseMultipart('b'))).toBe('-r--#', { r: refusal }, lost);
    expectSubscriptions(ended.subscriptions).toBe(subs);
    expectSubscriptions(broken.subscriptions).toBe(subs);
  }),
);
