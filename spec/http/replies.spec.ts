// What the HTTP transports make of replies that depart from the specification, and of failures.
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { createClient, httpBatchTransport, httpTransport, retryWithBackoff, sseTransport } from 'rxgql';
import { TransportError, TransportServerError } from 'rxgql';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const ok = { data: { a: 1 } };
const denied = [{ message: 'denied' }];
const coded = (code) => ({ data: null, errors: [{ message: 'aborted', extensions: { code } }] });
const typed = (type, text, status = 200) => ({ status, headers: type ? { 'content-type': type } : {}, writes: [text] });
const event = (result) => `event: next\ndata: ${JSON.stringify(result)}\n\n`;
const part = (result) => `\r\n---\r\n\r\n${JSON.stringify(result)}`;
const SSE = 'text/event-stream';

async function run(script, query = '{ a }', options = {}, transport = httpTransport) {
  const { url, requests } = await using(startScripted(script));
  const { query$ } = createClient({ transport: transport({ url, ...options }) });
  return { ...(await collect(query$(query).pipe(retryWithBackoff({ maxRetries: 0 })))), requests };
}

describe.each([httpTransport, sseTransport, httpBatchTransport])('%p', (transport) => {
  const errorFor = async (script, query = '{ a }', options = {}) =>
    (await run(script, query, options, transport)).error;

  it.each([
    ...[520, 521, 522, 523, 524].map((status) => [{ status }, true]),
    [{ status: 403, headers: { 'retry-after': '2' } }, true],
    [{ status: 403, headers: { 'retry-after': '0' } }, true],
    [{ status: 403 }, false],
    [{ status: 401, headers: { 'retry-after': '2' } }, false],
    [json({ data: null, errors: [{ message: 'no such id', path: ['a'] }] }, 500), false],
    [json({ data: null, errors: denied }, 503), true],
    [json(coded('SHUTTING_DOWN'), 500), true],
    [json(coded('SCHEMA_RELOAD')), true],
  ])('finds %j retryable: %s', async (script, retryable) => {
    expect(await errorFor(script)).toMatchObject({ name: 'TransportServerError', retryable });
  });

  it.each([
    ['partial data', json({ ...ok, errors: denied }, 401), { ...ok, errors: denied, needsCredentials: true }],
    ['errors as text', json({ errors: ['denied'] }, 403), { errors: denied }],
    ['one error', json({ errors: { detail: 'x' } }, 500), { errors: [{ detail: 'x', message: '{"detail":"x"}' }] }],
    ['errors labelled as a page', typed('text/html', JSON.stringify({ errors: denied }), 403), { errors: denied }],
    ['errors in a part', typed('multipart/mixed', part({ payload: { errors: denied } }), 401), { errors: denied }],
    [
      'errors beside a payload',
      typed('multipart/mixed', part({ payload: null, errors: denied }), 500),
      { errors: denied },
    ],
    ['errors in an event', typed(SSE, event({ errors: denied }), 401), { errors: denied }],
  ])('keeps %s under a failing status', async (_, script, facts) => {
    expect(await errorFor(script)).toMatchObject({ status: script.status, ...facts });
  });

  it('retries a subscription, but no query, whose field fails under 500', async () => {
    const script = json({ errors: [{ message: 'Unexpected error.', path: ['a'] }] }, 500);
    expect((await errorFor(script, 'subscription { a }')).retryable).toBe(true);
    expect((await errorFor(script)).retryable).toBe(false);
  });

  it('names a redirect that dropped the body', async () => {
    const script = ({ method }) =>
      method === 'POST' ? { status: 301, headers: { location: '/moved?key=1' } } : json({ errors: denied }, 400);
    expect(await errorFor(script)).toMatchObject({
      errors: denied,
      message: expect.stringMatching(/redirected to \S+\/moved,/),
    });
  });

  it('keeps an echoed credential out of the errors too', async () => {
    const echo = ({ headers }) => json({ errors: [{ message: `Bad ${headers['x-session']}` }] }, 403);
    const error = await errorFor(echo, '{ a }', { headers: { 'x-session': 'm4de-up' } });
    expect(error.message).toContain('403: Bad …');
    expect(inspect(error, { depth: 9 })).not.toContain('m4de-up');
  });

  it.each(['headers', 'onResponse', 'fetch'])('passes on an error from %s unchanged', async (callback) => {
    class SignedOut extends TransportError {
      constructor(user) {
        super(`${user.name} is signed out`);
      }
    }
    const thrown = new SignedOut({ name: 'ada' });
    const before = { ...thrown, message: thrown.message };
    const fail = () => {
      throw thrown;
    };
    expect(await errorFor(json(ok), 'mutation { a }', { [callback]: fail })).toBe(thrown);
    expect({ ...thrown, message: thrown.message }).toEqual(before);
  });

  it('does not say that a mutation may have run if it timed out before it left', async () => {
    const error = await errorFor(json(ok), 'mutation { a }', {
      timeout: 5,
      headers: () => new Promise(() => undefined),
    });
    expect(error).toMatchObject({ retryable: true, option: 'timeout', message: expect.stringMatching(/ms\) \(http/) });
    expect(error.mayHaveRun).toBeUndefined();
  });

  it.each([
    [json({ errors: denied }, 401), undefined],
    [json({ data: null, errors: [{ message: 'denied', path: ['a'] }] }, 401), true],
    [{ status: 502 }, true],
  ])('after %j, says that a mutation may have run: %s', async (script, mayHaveRun) => {
    expect((await errorFor(script, 'mutation { a }')).mayHaveRun).toBe(mayHaveRun);
  });

  it("does not let a custom fetch's retryable error repeat a mutation", async () => {
    const fetch = () => Promise.reject(new TransportServerError('busy', { retryable: true }));
    expect(await errorFor(json(ok), 'mutation { a }', { fetch })).toMatchObject({ retryable: false });
  });
});

describe('a result', () => {
  it.each(['text/plain', 'text/html', ''])('is read under the media type %j', async (type) => {
    expect(await run(typed(type, JSON.stringify(ok)))).toMatchObject({ values: [ok], completed: true });
  });

  it('is read whole when it is large and mislabelled', async () => {
    const large = { data: { a: 'x'.repeat(2_000_000) } };
    expect((await run(typed('text/plain', JSON.stringify(large)))).values).toEqual([large]);
  });

  it.each([
    [{ data: [], errors: denied }, { errors: denied }],
    [{ errors: denied[0] }, { errors: denied }],
    [
      { ...ok, errors: ['denied'] },
      { ...ok, errors: denied },
    ],
  ])('%j is read as %j', async (body, result) => {
    expect((await run(json(body))).values).toEqual([result]);
  });

  it('in a stream under 400 is a value, though the stream has no ending', async () => {
    const outcome = await run(typed(SSE, event({ errors: denied }), 400), 'subscription { a }');
    expect(outcome).toMatchObject({ values: [{ errors: denied }], completed: true });
  });

  it('stays a value after a redirect that kept the body', async () => {
    const rejected = { errors: [{ message: 'No such field', locations: [{ line: 1, column: 3 }] }] };
    const script = ({ url }) =>
      url === '/moved' ? json(rejected, 400) : { status: 308, headers: { location: '/moved' } };
    expect((await run(script)).values).toEqual([rejected]);
  });

  it('is unwrapped from the payload of a batch, where one entry may meet an outage', async () => {
    const { url } = await using(startScripted(json([{ payload: ok }, { payload: coded('SHUTTING_DOWN') }])));
    const { query$ } = createClient({ transport: httpBatchTransport({ url }) });
    expect(await Promise.all([collect(query$('{ a }')), collect(query$('{ b }'))])).toMatchObject([
      { values: [ok] },
      { error: { retryable: true } },
    ]);
  });

  it('that refuses a whole batch keeps its errors', async () => {
    expect((await run(json({ errors: denied }), '{ a }', {}, httpBatchTransport)).error.errors).toEqual(denied);
  });
});

it('fails on a stream under the wrong media type, though it stays open', async () => {
  const lines = { ...typed('application/json', `${JSON.stringify(ok)}\n`.repeat(2)), then: 'hold' };
  expect((await run(lines, 'subscription { a }')).error.message).toContain('not JSON');
});

describe('a query or mutation that is answered in a stream', () => {
  it.each([
    ['{ a }', 'hold'],
    ['{ a }', 'reset'],
    ['mutation @audited { a }', 'end'],
    ['query ($x: Int @note) { a @include(if: true) }', 'hold'],
  ])('%s completes at its result, when the server goes on to %s', async (query, then) => {
    const { requests, ...outcome } = await run({ ...typed(SSE, event(ok) + event(ok)), then }, query);
    expect(outcome).toEqual({ values: [ok], completed: true });
    await until(() => requests[0].closed);
  });

  it.each(['query @live { a }', 'query Q @poll(every: 1) { a }', '{ a @live }'])('%s streams on', async (query) => {
    expect(await run(typed(SSE, event(ok) + event(ok)), query)).toMatchObject({
      values: [ok, ok],
      error: { retryable: true },
    });
  });
});

describe('a fetch with no web stream', () => {
  const over = (query, type, rest) => {
    const fetch = async () => ({ status: 200, headers: new Headers({ 'content-type': type }), ...rest });
    return createClient({ transport: httpTransport({ url: '/', fetch }) }).query$(query);
  };
  const text = JSON.stringify(ok);

  it.each([
    ['arrayBuffer', { arrayBuffer: async () => new TextEncoder().encode(text).buffer }],
    ['text', { body: null, text: async () => text }],
    ['a Node stream', { body: Readable.from([Buffer.from(text)]) }],
  ])('is read through %s', async (_, rest) => {
    expect((await collect(over('{ a }', 'application/json', rest))).values).toEqual([ok]);
  });

  it('streams through a Node stream', async () => {
    const body = new Readable({ read: () => undefined });
    const seen = observe(over('subscription { a }', SSE, { body }));
    body.push(event(ok));
    await until(() => seen.values.length);
    seen.unsubscribe();
    expect(seen.values).toEqual([ok]);
  });

  it('fails a subscription that it would hold back', async () => {
    const { error } = await collect(over('subscription { a }', SSE, { text: () => new Promise(() => undefined) }));
    expect(error).toMatchObject({ retryable: false, message: expect.stringContaining('cannot stream') });
  });

  it('refuses a subscription before sending where no response has a body, as in React Native', async () => {
    const body = Object.getOwnPropertyDescriptor(Response.prototype, 'body');
    delete Response.prototype.body;
    const outcome = await run(json(ok), 'subscription { a }').finally(() =>
      Object.defineProperty(Response.prototype, 'body', body),
    );
    expect(outcome).toMatchObject({ requests: [], error: { retryable: false, needsSocket: true } });
  });
});

it('keeps operations with other header values out of a batch', async () => {
  const { url, requests } = await using(
    startScripted(({ headers }) => json([{ data: { me: headers.authorization } }])),
  );
  const { query$ } = createClient({ transport: httpBatchTransport({ url }) });
  const users = ['ada', 'bob'];
  const outcomes = await Promise.all(
    users.map((authorization) => collect(query$('{ me }', { headers: { authorization } }))),
  );
  expect(outcomes.map(({ values }) => values[0].data.me)).toEqual(users);
  expect(requests).toHaveLength(2);
});

it("sends an upload in Absinthe's form, where a variable names its file", async () => {
  const { url, requests } = await using(startScripted(json(ok)));
  const [first, second] = [new File(['one'], 'a.txt'), new File(['two'], 'b.txt')];
  const query = 'mutation Save($files: [Upload!]!) { a(files: $files) }';
  const { mutate$ } = createClient({ transport: httpTransport({ url, uploadFormat: 'absinthe' }) });
  await collect(mutate$(query, { variables: { files: [first, second, first] } }));
  const [{ body, headers }] = requests;
  const form = Object.fromEntries(await new Response(body, { headers }).formData());
  expect(form).toMatchObject({ query, operationName: 'Save', variables: '{"files":["0","1","0"]}' });
  expect([await form[0].text(), await form[1].text()]).toEqual(['one', 'two']);
});
