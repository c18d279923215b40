import fc from 'fast-check';
import { concat, of, pipe, repeat, take } from 'rxjs';
import { dropHeartbeats, parseJson, parseMultipart, splitParts, throwTransportErrors } from 'rxgql';
import { observe } from '../support/observe.js';
import { bytesOf, cutter, decode, inChunks, results } from './chunks.js';

const TYPE = 'Content-Type: application/json';

/** How each server frames its stream: the opening, what stands before and after a part's JSON, and the end. */
const framings = {
  'Apollo Router': ['\r\n--B', '\r\ncontent-type: application/json\r\n\r\n', '\r\n--B', '--\r\n'],
  Strawberry: [
    `\r\n${TYPE}; charset=utf-8\r\nContent-Length: 2\r\n\r\n{}\r\n--B`,
    `\r\n${TYPE}; charset=utf-8\r\nContent-Length: 7\r\n\r\n`,
    '\r\n--B',
    '\r\n--B--\r\n',
  ],
  'Strawberry before 0.277': ['', `\r\n--B\r\n${TYPE}\r\n\r\n`, '\n', '\r\n--B--\r\n'],
  'async-graphql': ['', `--B\r\n${TYPE}\r\n\r\n`, '\r\n', '--B--\r\n'],
  'Hive Router': ['', `--B\r\n${TYPE}\r\n\r\n`, '\r\n', '--B--'],
  Cosmo: ['', `\r\n--B\r\n${TYPE}\r\n\r\n`, '\r\n', '--B--\r\n'],
  'Cosmo, eager': ['\r\n--B', `\r\n${TYPE}\r\n\r\n`, '\r\n\r\n--B', '--\r\n'],
  'Cosmo, bare LF': ['', `\n--B\n${TYPE}\n\n`, '\n', '--B--\n'],
  Grafbase: ['', '--B\r\ncontent-type: application/json\r\ncontent-length: 20\r\n\r\n', '\r\n', '--B--\r\n'],
  'RFC 2046 in full': ['A preamble\r\n', '--B \t\r\nX-Meta: {"a":1}\r\n\r\n ', ' \r\n', '--B--\r\nAn epilogue'],
  headerless: ['\ufeff', '--B\r\n\r\n', '\r\n', '--B--'],
};

const streams = fc
  .record({
    events: results,
    framing: fc.constantFrom(...Object.keys(framings)),
    boundary: fc.constantFrom('graphql', '-'),
    wrapped: fc.boolean(),
    indent: fc.constantFrom(0, 0, 2),
    heartbeats: fc.boolean(),
  })
  .map(({ events, framing, boundary, wrapped, indent, heartbeats }) => {
    const [open, before, after, close] = framings[framing].map((text) => text.replaceAll('--B', `--${boundary}`));
    let body = open;
    /** For each event, how many bytes are in once its JSON is whole. */
    const ends = events.map((event) => {
      if (heartbeats) body += `${before}{}${after}`;
      body += before + JSON.stringify(wrapped ? { payload: event } : event, null, indent);
      const end = bytesOf(body).length;
      body += after;
      return end;
    });
    body += close;
    const closedAt = bytesOf(body.slice(0, body.lastIndexOf(`--${boundary}--`))).length + boundary.length + 4;
    return { events, boundary, ends, closedAt, bytes: bytesOf(body) };
  });

const runs = { numRuns: 1500 };

describe('any framing, cut anywhere', () => {
  it('gives every event and completes', () => {
    const property = fc.property(streams, cutter, ({ events, boundary, bytes }, cut) => {
      expect(decode(parseMultipart(boundary), cut(bytes))).toEqual({ values: events, end: 'complete' });
      expect(decode(splitParts(boundary), cut(bytes))).toEqual(decode(splitParts(boundary), [bytes]));
    });
    fc.assert(property, runs);
  });

  it('has emitted exactly the events whose last byte is in, and calls a truncated body broken', () => {
    const property = fc.property(streams, cutter, fc.nat(), ({ events, boundary, bytes, ends, closedAt }, cut, n) => {
      const length = n % closedAt;
      const chunks = cut(bytes.subarray(0, length));
      const values = events.filter((_, index) => ends[index] <= length);
      expect(decode(parseMultipart(boundary), chunks, { hold: true })).toEqual({ values, end: 'open' });
      expect(decode(parseMultipart(boundary), chunks)).toEqual({
        values,
        end: 'TransportConnectionError: The stream ended without its closing delimiter',
      });
    });
    fc.assert(property, runs);
  });

  const damage = fc.record({
    at: fc.nat(),
    removed: fc.nat(12),
    // Hyphens are left out: two after a delimiter are a closing delimiter, which no reader could doubt.
    added: fc.array(fc.constantFrom(...bytesOf('X"{}[]\\\r\n: '), 0xff, 0xc3, 0x80, 0), { maxLength: 3 }),
  });
  const damaged = (bytes, { at, removed, added }) =>
    Uint8Array.from([...bytes.subarray(0, at), ...added, ...bytes.subarray(at + removed)]);

  it('gives the events before any damage, and never completes with an event missing', () => {
    const property = fc.property(streams, cutter, damage, ({ events, boundary, bytes, ends }, cut, harm) => {
      const at = harm.at % bytes.length;
      const body = damaged(bytes, { ...harm, at });
      const { values, end } = decode(parseMultipart(boundary), cut(body));
      const intact = events.filter((_, index) => ends[index] <= at);
      expect(values.slice(0, intact.length)).toEqual(intact);
      if (end === 'complete') expect(values).toHaveLength(events.length);
      else expect(end).toMatch(/^Transport(Protocol|Connection)Error: /);
      expect({ values, end }).toEqual(decode(parseMultipart(boundary), [body]));
    });
    fc.assert(property, { numRuns: 5000 });
  });

  it('with onMalformedPart, reports the damage and delivers the same whatever the cuts', () => {
    const property = fc.property(streams, cutter, damage, ({ events, boundary, bytes }, cut, harm) => {
      const body = damaged(bytes, { ...harm, at: harm.at % bytes.length });
      const run = (chunks) => {
        const reports = [];
        const onMalformedPart = (error) => reports.push(error.message);
        return { reports, ...decode(parseMultipart(boundary, { onMalformedPart }), chunks) };
      };
      const { reports, values, end } = run(cut(body));
      if (end === 'complete' && !reports.length) expect(values).toHaveLength(events.length);
      expect({ reports, values, end }).toEqual(run([body]));
    });
    fc.assert(property, runs);
  });
});

const head = `--graphql\r\n${TYPE}\r\n\r\n`;
const part = (json) => `${head}${typeof json === 'string' ? json : JSON.stringify(json)}\r\n`;
const one = { data: { n: 1 } };
const two = { data: { n: 2 } };
const close = '--graphql--\r\n';

describe('invalid UTF-8', () => {
  const bodyWith = (bad) =>
    Uint8Array.from([
      ...bytesOf(`${part(one)}${head}{"data":{"t":"`),
      ...bad,
      ...bytesOf(`"}}\r\n${part(two)}${close}`),
    ]);

  it.each([
    ['a stray byte', [0xff]],
    ['a cut sequence', [0xe2, 0x82]],
    ['an overlong form', [0xc0, 0xaf]],
    ['a surrogate', [0xed, 0xa0, 0x80]],
    ['one beside a real U+FFFD', [0xef, 0xbf, 0xbd, 0x80]],
  ])('%s is an error, after the event that shares its chunk', (_, bad) => {
    for (const chunks of [[bodyWith(bad)], inChunks(bodyWith(bad), 1)]) {
      expect(decode(parseMultipart('graphql'), chunks)).toEqual({
        values: [one],
        end: expect.stringMatching(/^TransportProtocolError: Invalid UTF-8/),
      });
    }
  });

  it('costs only its own part under onMalformedPart', () => {
    const onMalformedPart = jest.fn();
    const outcome = decode(parseMultipart('graphql', { onMalformedPart }), [bodyWith([0xff])]);
    expect(outcome).toEqual({ values: [one, two], end: 'complete' });
    expect(onMalformedPart).toHaveBeenCalledTimes(1);
  });
});

describe('limits', () => {
  const endless = (start, options) =>
    observe(
      concat(of(bytesOf(start)), of(bytesOf('x'.repeat(65_536))).pipe(repeat())).pipe(
        parseMultipart('graphql', options),
      ),
    );

  it('refuses an endless part at maxMessageSize, even under onMalformedPart', () => {
    const { values, error } = endless(`${part(one)}${head}{"data":"`, { maxMessageSize: 1e6, onMalformedPart() {} });
    expect(values).toEqual([one]);
    expect(error).toMatchObject({ name: 'TransportProtocolError', retryable: false });
    expect(error.message).toMatch(/maxMessageSize \(1000000\).*data/);
  });

  it('refuses at 64 MiB by default', () => {
    expect(endless(`${head}{"data":"`, {}).error.message).toContain('maxMessageSize (67108864)');
  });

  it.each(['', '--graphql\r\nX-Long: '])('refuses endless text after %j', (start) => {
    expect(endless(start, {}).error.message).toContain('exceed 16 KiB');
  });

  it('counts bytes, and takes 0 as no limit', () => {
    const event = { data: { text: '東'.repeat(20) } };
    const { length } = bytesOf(JSON.stringify(event));
    const read = (maxMessageSize) =>
      decode(parseMultipart('graphql', { maxMessageSize }), [part(event) + close]).values;
    expect([read(length - 1), read(length), read(0)]).toEqual([[], [event], [event]]);
  });

  it('takes a part of exactly the limit, and no more, however it is cut', () => {
    const { length } = JSON.stringify(one);
    for (const size of [1, 1000]) {
      const chunks = inChunks(bytesOf(part(one) + part(two) + close), size);
      expect(decode(parseMultipart('graphql', { maxMessageSize: length }), chunks).values).toEqual([one, two]);
      expect(decode(parseMultipart('graphql', { maxMessageSize: length - 1 }), chunks).values).toEqual([]);
    }
  });
});

describe('what a part means', () => {
  const read = (...parts) => decode(parseMultipart('graphql'), [parts.map(part).join('') + close]);
  const reload = { message: 'new schema', extensions: { code: 'SUBSCRIPTION_SCHEMA_RELOAD' } };

  it('delivers a payload that stands beside fatal errors', () => {
    expect(read({ payload: one, errors: [{ message: 'bye' }] }, two)).toEqual({
      values: [one],
      end: 'TransportServerError: The server ended the stream: bye',
    });
  });

  it('takes a reload inside the payload as a retryable end, and not as completion', () => {
    const { values, error } = observe(
      of(bytesOf(part({ payload: { errors: [reload] } }) + close)).pipe(parseMultipart('graphql')),
    );
    expect(values).toEqual([]);
    expect(error).toMatchObject({ name: 'TransportServerError', retryable: true, errors: [reload] });
  });

  it('goes on past an empty list of fatal errors', () => {
    expect(read({ payload: null, errors: [] }, { payload: one, errors: [] })).toEqual({
      values: [one],
      end: 'complete',
    });
  });

  it.each(['[]', '42', 'null', '{"other":1}', '{"payload":"text"}', '{"data":7}'])('refuses %s', (json) => {
    expect(read(one, json, two)).toEqual({
      values: [one],
      end: `TransportProtocolError: A message is not a GraphQL result: ${JSON.stringify(json)}`,
    });
  });
});

const failureOf = (...parts) => observe(of(bytesOf(parts.map(part).join('') + close)).pipe(parseMultipart('graphql')));

it('gives the same through parseMultipart as through the four operators', () => {
  const field = fc.constantFrom(undefined, null, {}, [], 'text', { n: 1 }, [{ message: 'm' }]);
  const inner = fc.record({ data: field, errors: field });
  const message = fc.record({ data: field, errors: field, payload: fc.oneof(field, inner) });
  const fourOperators = (bytes$) =>
    bytes$.pipe(splitParts('graphql'), parseJson(), dropHeartbeats(), throwTransportErrors());
  const property = fc.property(message, (json) => {
    const body = [part(json) + part(one) + close];
    expect(decode(parseMultipart('graphql'), body)).toEqual(decode(fourOperators, body));
  });
  fc.assert(property, runs);
});

it.each([
  ['many parts', part(one).repeat(3)],
  ['one part of many values', head + JSON.stringify(one).repeat(3)],
])('reads no further in %s once its reader has left', (_, body) => {
  const json = { parse: jest.fn(JSON.parse), stringify: JSON.stringify };
  observe(of(bytesOf(body)).pipe(parseMultipart('graphql', { json }), take(1)));
  expect(json.parse).toHaveBeenCalledTimes(1);
});

describe("a gateway's code", () => {
  const coded = (code) => [{ message: 'm', extensions: { code } }];

  describe.each(['SCHEMA_RELOAD', 'WEBSOCKET_CLOSE_ERROR', 'SUBSCRIPTION_JWT_EXPIRED'])('%s', (code) => {
    const errors = coded(code);
    it.each([
      ['inside the payload', { payload: { data: { n: null }, errors } }],
      ['beside the payload', { payload: null, errors }],
      ['in a bare result', { errors }],
      ['as one object', { payload: { errors: errors[0] } }],
    ])('ends the stream so that it can be retried, %s', (_, message) => {
      const { values, error } = failureOf(one, message);
      expect(values).toEqual([one]);
      expect(error).toMatchObject({ name: 'TransportServerError', retryable: true, errors });
      expect(!!error.needsCredentials).toBe(code === 'SUBSCRIPTION_JWT_EXPIRED');
    });
  });

  it.each([one, { incremental: [{ path: [], ...one }], hasNext: true }])('comes after the data in %j', (content) => {
    const result = { ...content, errors: coded('SHUTTING_DOWN') };
    expect(failureOf(result)).toMatchObject({ values: [result], error: { retryable: true } });
  });

  it('inside the payload still counts when other errors stand beside it', () => {
    const { error } = failureOf({ payload: { errors: coded('SHUTTING_DOWN') }, errors: coded('OTHER') });
    expect(error).toMatchObject({ retryable: true, errors: [...coded('SHUTTING_DOWN'), ...coded('OTHER')] });
  });
});

it.each([
  { errors: 'no' },
  { errors: ['no'] },
  { errors: { message: 'no' } },
  { data: [], errors: [{ message: 'no' }] },
])('keeps the words of %j', (result) =>
  expect(failureOf({ payload: result }, result).values).toEqual(Array(2).fill({ errors: [{ message: 'no' }] })),
);

describe('a mislabelled or unclosed body', () => {
  const refusal = { errors: [{ message: 'no such field' }] };
  const cutOff = 'TransportConnectionError: The stream ended without its closing delimiter';
  const typed = (type, content) => `--graphql\r\nContent-Type: ${type}\r\n\r\n${content}\r\n`;

  it.each([
    [
      'a result labelled as text',
      typed('text/plain', ` ${JSON.stringify(one)}`) + typed('text/plain', '') + close,
      [one],
      'complete',
    ],
    [
      'a page',
      typed('text/html', '<p>{}</p>') + close,
      [],
      'TransportProtocolError: A part is not of a JSON media type: "text/html"',
    ],
    ['a refusal', part({ payload: refusal }), [refusal], 'complete'],
    ['a refusal with no delimiter at all', JSON.stringify(refusal), [refusal], 'complete'],
    ['errors after an event', part(one) + part(refusal), [one, refusal], cutOff],
    ['errors before a heartbeat', part(refusal) + part({}), [refusal], cutOff],
    ['a plain result that is cut off', '{"data":{"n"', [], cutOff],
    [
      'another boundary',
      '--other\r\n\r\n{"data":{}}',
      [],
      'TransportProtocolError: JSON stands outside a part: "{\\"data\\":{}}"',
    ],
  ])('is read when it holds %s', (_, body, values, end) => {
    for (const chunks of [[body], inChunks(bytesOf(body), 1)]) {
      expect(decode(parseMultipart('graphql'), chunks)).toEqual({ values, end });
      const fourOperators = pipe(splitParts('graphql'), parseJson(), dropHeartbeats(), throwTransportErrors());
      expect(decode(fourOperators, chunks)).toEqual({ values, end });
    }
  });
});
