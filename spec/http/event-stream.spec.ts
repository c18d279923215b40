import fc from 'fast-check';
import { concat, of, repeat, take } from 'rxjs';
import { parseEventStream } from 'rxgql';
import { splitEvents } from '../../lib/transports/http/streams/split-events.js';
import { observe } from '../support/observe.js';
import { bytesOf, cutter, decode, inChunks, results } from './chunks.js';

const streams = fc
  .record({
    events: results,
    eol: fc.constantFrom('\n', '\r\n', '\r'),
    space: fc.constantFrom('', ' '),
    start: fc.constantFrom('', '\ufeff', ':\n\n', 'retry: 100\n\n'),
    name: fc.constantFrom('event:_next\n', 'id:_7\nevent:_next\n: ping\n', 'event:_message\n', ''),
    indent: fc.constantFrom(0, 2),
    ending: fc.constantFrom('', 'data:\n', 'data\n', 'data:_null\n'),
  })
  .map(({ events, eol, space, start, name, indent, ending }) => {
    const spell = (text) => text.replaceAll('_', space).replaceAll('\n', eol);
    let body = spell(start);
    // An event is whole at the first byte of its blank line's end.
    const whole = () => bytesOf(body).length - eol.length + 1;
    const ends = events.map((event) => {
      const lines = JSON.stringify(event, null, indent).split('\n');
      body += spell(name) + lines.map((line) => `data:${space}${line}${eol}`).join('') + eol;
      return whole();
    });
    body += spell(`event:_complete\n${ending}\n`);
    return { events, ends, closedAt: whole(), bytes: bytesOf(body) };
  });

const runs = { numRuns: 1500 };

it('gives every event and completes, in any spelling, cut anywhere', () => {
  const property = fc.property(streams, cutter, ({ events, bytes }, cut) => {
    expect(decode(parseEventStream(), cut(bytes))).toEqual({ values: events, end: 'complete' });
  });
  fc.assert(property, runs);
});

it('has emitted exactly the events whose last byte is in, and calls a truncated body broken', () => {
  const property = fc.property(streams, cutter, fc.nat(), ({ events, bytes, ends, closedAt }, cut, n) => {
    const length = n % closedAt;
    expect(decode(parseEventStream(), cut(bytes.subarray(0, length)))).toEqual({
      values: events.filter((_, index) => ends[index] <= length),
      end: 'TransportConnectionError: The stream ended without its complete event',
    });
  });
  fc.assert(property, runs);
});

it('gives the events before any damage, and never completes with a next event missing', () => {
  const byte = fc.constantFrom(...bytesOf('X"{}\\\r\n '), 0xff, 0);
  const property = fc.property(streams, cutter, fc.nat(), byte, ({ events, bytes, ends }, cut, n, wrong) => {
    const at = n % bytes.length;
    const body = bytes.with(at, wrong);
    const { values, end } = decode(parseEventStream(), cut(body));
    const intact = events.filter((_, index) => ends[index] <= at);
    expect(values.slice(0, intact.length)).toEqual(intact);
    expect(end).toMatch(/^(complete$|Transport(Protocol|Connection)Error: )/);
    if (end === 'complete') expect(values).toHaveLength(events.length);
    expect({ values, end }).toEqual(decode(parseEventStream(), [body]));
  });
  fc.assert(property, { numRuns: 5000 });
});

const next = 'event: next\ndata: {"data":{"n":1}}\n\n';
const complete = 'event: complete\n\n';

it('counts comments and pings as heartbeats', () => {
  const onHeartbeat = jest.fn();
  const outcome = decode(parseEventStream({ onHeartbeat }), [
    ':\n\n: ping\n\nevent: ping\ndata: 1\n\n',
    next,
    complete,
  ]);
  expect(outcome).toEqual({ values: [{ data: { n: 1 } }], end: 'complete' });
  expect(onHeartbeat).toHaveBeenCalledTimes(3);
});

it.each([
  ['event: error\ndata: [{"message":"no"}]\n\n', 'TransportServerError: The server ended the stream: no'],
  ['event: error\ndata: plain words\n\n', 'TransportServerError: The server ended the stream: plain words'],
  ['event: error\n\n', 'TransportServerError: The server ended the stream: error'],
  ['event: other\ndata: {}\n\n', 'TransportProtocolError: An event is of an unknown type: "other"'],
  ['event: next\n\n', 'TransportProtocolError: A message is not JSON: ""'],
  ['data: oops\n\n', 'TransportProtocolError: A message is not JSON: "oops"'],
])('ends at %j', (event, end) => {
  expect(decode(parseEventStream(), [next + event + next + complete])).toEqual({ values: [{ data: { n: 1 } }], end });
});

it('goes on past a malformed event under onMalformedPart', () => {
  const onMalformedPart = jest.fn();
  const { values, end } = decode(parseEventStream({ onMalformedPart }), [`data: oops\n\n${next}${complete}`]);
  expect([values.length, end, onMalformedPart.mock.calls.length]).toEqual([1, 'complete', 1]);
});

it.each(['x'.repeat(1000), `data: ${'x'.repeat(1000)}\n`])('refuses an endless line or event (%#)', (filler) => {
  const bytes$ = concat(of(bytesOf(next)), of(bytesOf(filler)).pipe(repeat()));
  const { values, error } = observe(bytes$.pipe(parseEventStream({ maxMessageSize: 50_000 })));
  expect(values).toHaveLength(1);
  expect(error.message).toContain('maxMessageSize (50000)');
});

const one = { data: { n: 1 } };
const two = { data: { n: 2 } };
const cutOff = 'TransportConnectionError: The stream ended without its complete event';

/** What a body gives, which must be the same whole and byte by byte. */
function read(body, options?, { hold = false } = {}) {
  const outcome = decode(parseEventStream(options), [body], { hold });
  expect(decode(parseEventStream(options), inChunks(bytesOf(body), 1), { hold })).toEqual(outcome);
  return outcome;
}

it('takes data of exactly maxMessageSize, and no more', () => {
  const { length } = JSON.stringify(one);
  expect(read(next + complete, { maxMessageSize: length })).toEqual({ values: [one], end: 'complete' });
  for (const size of [1, 1000]) {
    const { end } = decode(parseEventStream({ maxMessageSize: length - 1 }), inChunks(bytesOf(next), size));
    expect(end).toContain('exceeds maxMessageSize');
  }
});

/** The bytes of a text, with an invalid one for each `~`. */
const damagedBytesOf = (text) => bytesOf(text).map((byte) => (byte === 0x7e ? 0xff : byte));

it.each([1, 1000])('reports invalid UTF-8 in an event, and delivers those around it, in chunks of %i', (size) => {
  const onMalformedPart = jest.fn();
  const body = damagedBytesOf(`${next}event: next\ndata: {"data":{"t":"~"}}\n\n${next}${complete}`);
  const outcome = decode(parseEventStream({ onMalformedPart }), inChunks(body, size));
  expect(outcome).toEqual({ values: [one, one], end: 'complete' });
  expect(onMalformedPart.mock.calls[0][0].message).toMatch(/^Invalid UTF-8/);
});

it('does not deliver an unfinished last event that has invalid UTF-8', () => {
  const body = damagedBytesOf('data: {"errors":[{"message":"~"}]}');
  expect(decode(parseEventStream(), [body])).toEqual({ values: [], end: cutOff });
});

it('takes CR and LF for one line end when an empty chunk stands between them', () => {
  const chunks = ['event: next\r', '', '\ndata: {"data":{"n":1}}\r\n\r\n', complete];
  expect(decode(parseEventStream(), chunks)).toEqual({ values: [one], end: 'complete' });
});

it.each([next, 'data: {"data":{}}\n\n'])('reads no further in a chunk once its reader has left (%#)', (event) => {
  const json = { parse: jest.fn(JSON.parse), stringify: JSON.stringify };
  observe(of(bytesOf(event.repeat(3))).pipe(parseEventStream({ json }), take(1)));
  expect(json.parse).toHaveBeenCalledTimes(1);
});

describe('events with no data field, as Absinthe writes them', () => {
  it.each([
    ['a blank line', '{"data":{"n":1}}\n\n:ping\n\n{"data":{"n":2}}\n\n'],
    ['a line break alone', '{"data":{"n":1}}\r\n{"data":{"n":2}}\r\n'],
    ['a name', 'event: next\n{"data":{"n":1}}\n\ndata: {"data":{"n":2}}\n\n'],
    ['indentation', `${JSON.stringify(one, null, 2)}\n\n${JSON.stringify(two, null, 2)}\n\n`],
  ])('are read at once, with %s', (_, body) => {
    expect(read(body, {}, { hold: true })).toEqual({ values: [one, two], end: 'open' });
  });

  it('are read at the very end of the body, unless they are cut off', () => {
    expect(read('{"data":{"n":1}}')).toEqual({ values: [one], end: cutOff });
    expect(read('{"data":{"n":1}')).toEqual({ values: [], end: cutOff });
  });

  it('are malformed if they are not whole by the blank line', () => {
    expect(read(`{"data":\n\n${next}`).end).toBe('TransportProtocolError: A message is not JSON: "{\\"data\\":"');
  });
});

describe('a line that is no known field', () => {
  it.each([
    '<h1>Bad gateway: 502</h1>',
    'Unauthorized',
    'Error: no upstream',
    'dat: {"data":{}}',
    '[{"message":"no"}]',
  ])('is an error if it is %s', (line) => {
    expect(read(`${next}${line}\n\n${next}${complete}`)).toEqual({
      values: [one],
      end: `TransportProtocolError: A line of the event stream is unreadable: ${JSON.stringify(line)}`,
    });
  });

  it('is an error as the last of a body too', () => {
    expect(read('<html>Sign in</html>').end).toContain('unreadable: "<html>Sign in</html>"');
  });

  it.each(['x-trace: 7', 'x-meta: {"a":1}', 'id', 'id: {"data":1}', 'retry: 5', '    ', 'ping'])(
    'is passed over if it is %j',
    (line) => {
      expect(read(`${line}\n\n${line}\n${next}${complete}`)).toEqual({ values: [one], end: 'complete' });
    },
  );
});

describe('a body that ends without its complete event', () => {
  const refusal = { errors: [{ message: 'no such field' }] };
  const event = (result) => `event: next\ndata: ${JSON.stringify(result)}`;

  it.each(['', '\n', '\n\n'])('is a refusal if it holds only errors, followed by %j', (ending) => {
    expect(read(`:\n\n${event(refusal)}${ending}`)).toEqual({ values: [refusal], end: 'complete' });
  });

  it.each([
    ['after an event', `${next}${event(refusal)}`, [one, refusal]],
    ['before a heartbeat', `${event(refusal)}\n\n:\n\n`, [refusal]],
    ['beside data', event({ ...one, ...refusal }), [{ ...one, ...refusal }]],
    [
      'from a resolver',
      event({ errors: [{ message: 'm', path: ['n'] }] }),
      [{ errors: [{ message: 'm', path: ['n'] }] }],
    ],
    ['cut off', event(refusal).slice(0, -1), []],
    ['cut off in an error event', 'event: error\ndata: [{"message":"no"', []],
  ])('was cut if its errors are %s', (_, body, values) => {
    expect(read(body)).toEqual({ values, end: cutOff });
  });

  it.each(['{"message":"no"}', 'no'])('ends with a last error event of %s', (data) => {
    expect(read(`event: error\ndata: ${data}`).end).toBe('TransportServerError: The server ended the stream: no');
  });
});

describe('an error event', () => {
  const failureOf = (data) => observe(of(bytesOf(`event: error\ndata: ${data}\n\n`)).pipe(parseEventStream())).error;
  const reload = { message: 'm', extensions: { code: 'SCHEMA_RELOAD' } };

  it.each([reload, [reload], { errors: [reload] }, { errors: reload }, { payload: { errors: [reload] } }])(
    "is classified by a gateway's code in %j",
    (data) => expect(failureOf(JSON.stringify(data))).toMatchObject({ retryable: true, errors: [reload] }),
  );

  it.each([
    ['"quoted"', 'quoted'],
    ['{"reason":"r"}', '{"reason":"r"}'],
    ['{broken', '{broken'],
    ['[]', '[]'],
  ])('is final, and has a message for %s', (data, message) => {
    expect(failureOf(data)).toMatchObject({ name: 'TransportServerError', retryable: false, errors: [{ message }] });
  });

  it('keeps partial data', () => {
    expect(failureOf('{"data":{"n":1},"errors":[{"message":"m"}]}').data).toEqual(one.data);
  });
});

it('splitEvents gives events of any type, reports heartbeats, and drops an unfinished event', () => {
  const onHeartbeat = jest.fn();
  const body = `:\n\n${next}event: ka\n\nevent: complete\ndata: {"id":"1"}\n\ndata: {}\n\ndata: a\ndata: b\n\ndata: cut`;
  expect(decode(splitEvents({ onHeartbeat }), [body])).toEqual({
    values: [
      { type: 'next', data: JSON.stringify(one) },
      { type: 'complete', data: '{"id":"1"}' },
      { type: 'message', data: '{}' },
      { type: 'message', data: 'a\nb' },
    ],
    end: 'complete',
  });
  expect(onHeartbeat).toHaveBeenCalledTimes(2);
});
