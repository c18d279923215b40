import fc from 'fast-check';
import { concat, of, repeat } from 'rxjs';
import { parseEventStream } from 'rxgql';
import { observe } from '../support/observe.js';
import { bytesOf, cutter, decode, results } from './chunks.js';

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
    return { events, named: name.includes('next'), ends, closedAt: whole(), bytes: bytesOf(body) };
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
  const property = fc.property(streams, cutter, fc.nat(), byte, ({ events, named, bytes, ends }, cut, n, wrong) => {
    const at = n % bytes.length;
    const body = bytes.with(at, wrong);
    const { values, end } = decode(parseEventStream(), cut(body));
    const intact = events.filter((_, index) => ends[index] <= at);
    expect(values.slice(0, intact.length)).toEqual(intact);
    expect(end).toMatch(/^(complete$|Transport(Protocol|Connection)Error: )/);
    // The grammar ignores unknown fields, so an unnamed event whose `data:` is damaged leaves no trace.
    if (end === 'complete' && named) expect(values).toHaveLength(events.length);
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
