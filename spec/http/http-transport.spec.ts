import { inspect } from 'node:util';
import { of, take } from 'rxjs';
import { createClient, httpTransport, resumable, sseTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { startRouter } from '../servers/router.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const clientOf = (options) => createClient({ transport: httpTransport(options) });
const hello = { data: { hello: 'Hello, world' } };
const ticks = (...ids) => ids.map((id) => ({ data: { tick: { id } } }));

/** Runs one operation against a scripted reply. */
async function exchange(script, query = '{ hello }', options = {}, request = {}) {
  const { url, requests } = await using(startScripted(script));
  return { ...(await collect(clientOf({ url, ...options }).query$(query, request))), url, requests };
}

describe('requests', () => {
  it('posts the four parameters as JSON', async () => {
    const request = { variables: { a: '"}\n' }, extensions: { b: 2 } };
    const { requests } = await exchange(json(hello), 'query Q { hello }', {}, request);
    expect(JSON.parse(requests[0].body)).toEqual({ query: 'query Q { hello }', operationName: 'Q', ...request });
    expect(requests[0]).toMatchObject({ method: 'POST', headers: { 'content-type': 'application/json' } });
  });

  it.each([
    ['{ hello }', {}, 'application/graphql-response+json,application/json;q=0.9'],
    ['{ hello }', { accept: 'mine' }, 'application/graphql-response+json,application/json;q=0.9'],
    ['subscription { a }', { accept: 'mine' }, 'mine'],
    [
      'subscription { a }',
      {},
      'multipart/mixed;boundary=graphql;subscriptionSpec=1.0,text/event-stream;q=0.9,application/graphql-response+json;q=0.8,application/json;q=0.7',
    ],
    [
      '{ ... @defer { a } }',
      {},
      'multipart/mixed;incrementalSpec=v0.2,multipart/mixed;deferSpec=20220824,application/graphql-response+json,application/json;q=0.9',
    ],
  ])('for %s with %j accepts %s', async (query, options, accept) => {
    expect((await exchange(json(hello), query, options)).requests[0].headers.accept).toBe(accept);
  });

  it.each([
    ['value', (headers) => headers],
    ['Promise', (headers) => Promise.resolve(headers)],
    ['Observable', (headers) => of(headers)],
    ['Headers object', (headers) => new Headers(headers)],
  ])('reads headers anew for each attempt, from a %s', async (_, wrap) => {
    const { url, requests } = await using(startRouter());
    let token = 0;
    const hello$ = clientOf({ url, headers: () => wrap({ Authorization: `Bearer ${++token}` }) }).query$('{ hello }');
    await collect(hello$);
    await collect(hello$);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(['Bearer 1', 'Bearer 2']);
  });

  it("lets a request's headers replace or remove the transport's, in any case", async () => {
    const shared = { headers: { 'X-A': '1', 'x-b': '1', 'x-c': '1' } };
    const { requests } = await exchange(json(hello), '{ hello }', shared, { headers: { 'x-a': '2', 'X-B': null } });
    expect(requests[0].headers).toMatchObject({ 'x-a': '2', 'x-c': '1' });
    expect(requests[0].headers).not.toHaveProperty('x-b');
  });

  it('passes credentials to a custom fetch, and uses a custom json both ways', async () => {
    const fetch = jest.fn(async () => new Response('{"data":{"id":9007199254740993}}', json({})));
    const codec = {
      parse: (text) => JSON.parse(text.replace(/\d{16}/, '"$&"')),
      stringify: (value) => JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? `${each}` : each)),
    };
    const { query$ } = clientOf({ url: '/graphql', fetch, credentials: 'include', json: codec });
    expect((await collect(query$('{ id }', { variables: { n: 1n } }))).values).toEqual([
      { data: { id: '9007199254740993' } },
    ]);
    expect(fetch).toHaveBeenCalledWith(
      '/graphql',
      expect.objectContaining({ credentials: 'include', body: '{"query":"{ id }","variables":{"n":"1"}}' }),
    );
  });

  it.each([undefined, 'ws://127.0.0.1/', 'localhost:4000/graphql', 'http://user:hunter22@127.0.0.1/', 'http://'])(
    'refuses the url %s',
    (url) => {
      expect(() => httpTransport({ url })).toThrow(
        'The option url must be a string: an http(s) URL or a path, with no user or password',
      );
    },
  );

  it('says that Node needs an absolute url', async () => {
    const { error } = await collect(clientOf({ url: '/graphql' }).query$('{ hello }'));
    expect(error).toMatchObject({ retryable: false, message: 'On Node the url must be absolute (/graphql)' });
  });

  it.each([
    { headers: { 'transfer-encoding': 'chunked' }, ...nodeNetwork() },
    { fetch: () => Promise.reject(new ReferenceError('fetch is not defined')) },
  ])('does not retry a request that can never be sent (%#)', async (options) => {
    expect((await exchange(json(hello), '{ hello }', options)).error).toMatchObject({
      name: 'TransportConnectionError',
      retryable: false,
    });
  });

  it('takes null for no headers', async () => {
    expect((await exchange(json(hello), '{ hello }', { headers: () => null })).values).toEqual([hello]);
  });

  it('refuses a deadline that is not a number', () => {
    expect(() => httpTransport({ url: '/', timeout: '5s' })).toThrow('The option timeout must be a number');
  });
});

describe('useGet', () => {
  it('puts a query in the URL, after what is there, with the preflight header', async () => {
    const { url, requests } = await using(startRouter());
    const text = 'a&b=c#d+e %20 ü';
    const { query$ } = clientOf({ url: `${url}?tenant=1#top`, useGet: true });
    const { values } = await collect(query$('query ($text: String) { echo(text: $text) }', { variables: { text } }));
    expect(values).toEqual([{ data: { echo: text } }]);
    expect(requests[0]).toMatchObject({
      method: 'GET',
      body: { tenant: '1' },
      headers: { 'apollo-require-preflight': 'true' },
    });
    expect(requests[0].headers).not.toHaveProperty('content-type');
  });

  it.each([
    ['a mutation', 'mutation { add }'],
    ['a mutation under a comment that says query', '# query\nmutation { add }'],
    ['a long query', `{ echo(text: "${'x'.repeat(2048)}") }`],
  ])('posts %s', async (_, query) => {
    expect((await exchange(json(hello), query, { useGet: true })).requests[0].method).toBe('POST');
  });
});

describe('responses', () => {
  const rejected = { errors: [{ message: 'no such field' }] };

  it.each([200, 294, 400, 404, 422])('a GraphQL response under %d is a value', async (status) => {
    expect(await exchange(json(rejected, status))).toMatchObject({ values: [rejected], completed: true });
  });

  it.each([
    ...[401, 403, 405, 413, 501].map((status) => [status, false]),
    ...[408, 429, 500, 502, 503, 504].map((status) => [status, true]),
  ])('%d is an error that keeps the errors; retryable: %s', async (status, retryable) => {
    const { error, url } = await exchange(json(rejected, status));
    expect(error).toMatchObject({ name: 'TransportServerError', status, retryable, errors: rejected.errors });
    expect(error.message).toBe(`The server answered with status ${status}: no such field (${url})`);
    expect(error.headers.get('content-type')).toBe('application/json');
  });

  it.each([{ message: 'Route not found' }, { data: null }, { errors: ['Not found'] }])(
    "a proxy's %j under 404 is an error",
    async (body) => {
      expect((await exchange(json(body, 404))).error).toMatchObject({ name: 'TransportServerError', status: 404 });
    },
  );

  it.each([
    [json({ ok: true }), 'is not a GraphQL result: "{\\"ok\\":true}"'],
    [json([hello]), 'is not a GraphQL result'],
    [{ ...json({}), writes: ['{"data":'] }, 'is not JSON'],
    [{ ...json({}), writes: [Buffer.from('{"data":{"a":"\xff"}}', 'latin1')] }, 'Invalid UTF-8'],
    [{ status: 204 }, 'media type (none)'],
  ])('a success that is no result is a protocol error (%#)', async (script, problem) => {
    const { error } = await exchange(script);
    expect(error).toMatchObject({ name: 'TransportProtocolError', message: expect.stringContaining(problem) });
  });

  it('reads JSON with a byte-order mark, under a media type in any case', async () => {
    const headers = { 'content-type': 'Application/GraphQL-Response+JSON ; charset=UTF-8' };
    expect((await exchange({ headers, writes: [`\ufeff${JSON.stringify(hello)}`] })).values).toEqual([hello]);
  });

  it('refuses JSON above maxMessageSize, and lets go of the connection', async () => {
    const { error, requests } = await exchange({ ...json(hello), then: 'hold' }, '{ hello }', { maxMessageSize: 10 });
    expect(error.message).toContain('maxMessageSize (10)');
    await until(() => requests[0].closed);
  });

  it('reads Retry-After as a date, and ignores nonsense and no wait at all', async () => {
    const after = async (value) =>
      (await exchange({ status: 429, headers: { 'retry-after': value } })).error.retryAfter;
    expect(await after(new Date(Date.now() + 600_000).toUTCString())).toBeGreaterThan(500_000);
    expect(await after(new Date(0).toUTCString())).toBeUndefined();
    expect(await after('0')).toBeUndefined();
    expect(await after('-1')).toBeUndefined();
  });

  it('shows onResponse the head, and then calls onStart', async () => {
    const calls = [];
    const onResponse = ({ status, headers }) => calls.push([status, headers.get('content-type')]);
    await exchange(json(hello), '{ hello }', { onResponse }, { onStart: () => calls.push('start') });
    await exchange(json(rejected, 400), 'subscription { a }', { onResponse }, { onStart: () => calls.push('start') });
    expect(calls).toEqual([[200, 'application/json'], 'start', [400, 'application/json']]);
  });
});

describe('a mutation', () => {
  it.each([
    ['a 503', { status: 503 }, {}],
    ['a reset', { ...json(hello), then: 'reset' }, {}],
    ['a timeout', { then: 'ignore' }, { timeout: 50 }],
  ])('is not retryable after %s, though a query is', async (_, script, options) => {
    const { error } = await exchange(script, 'mutation { add }', options);
    expect(error).toMatchObject({ retryable: false, message: expect.stringContaining('the mutation may have run') });
    expect((await exchange(script, '{ hello }', options)).error).toMatchObject({ name: error.name, retryable: true });
  });

  it('is not retryable when only its redirect was refused', async () => {
    const { url: location, close } = await startRouter();
    await close();
    const { error } = await exchange({ status: 303, headers: { location } }, 'mutation { add }');
    expect(error).toMatchObject({ retryable: false, message: expect.stringMatching(/after a redirect.*may have run/) });
  });

  it('fails if its stream completes with no result', async () => {
    const script = { headers: { 'content-type': 'text/event-stream' }, writes: ['event: complete\n\n'] };
    expect((await exchange(script, 'mutation { add }')).error.message).toContain('ended the mutation without a result');
    expect((await exchange(script, 'subscription { a }')).completed).toBe(true);
  });

  it('is retryable when the connection was refused', async () => {
    const { url, close } = await startRouter();
    await close();
    const { error } = await collect(clientOf({ url }).mutate$('mutation { add }'));
    expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
    expect(error.message).toContain('ECONNREFUSED');
  });
});

describe('credentials', () => {
  it('stay out of the error for onMalformedPart, which names the endpoint', async () => {
    const onMalformedPart = jest.fn();
    const script = { headers: { 'content-type': 'text/event-stream' }, writes: ['data: secret-token\n\n'] };
    const { url } = await exchange(script, 'subscription { a }', {
      headers: { 'x-api-key': 'secret-token' },
      onMalformedPart,
    });
    expect(onMalformedPart.mock.calls[0][0].message).toBe(`A message is not JSON: "…" (${url})`);
  });

  it('stay out of a quote that ends in the middle of one, and ordinary words stay in', async () => {
    const token = `secret-${'x'.repeat(500)}`;
    const script = ({ url }) => ({ status: 401, writes: [`Bad variables in ${url.slice(0, 40)} from ${token}`] });
    const options = { useGet: true, headers: { authorization: `Bearer ${token}` } };
    const { error, url } = await exchange(script, '{ hello }', options, { variables: { a: 1 } });
    expect(error.message).toBe(`The server answered with status 401: Bad variables in /graphql?… from … (${url})`);
  });

  it('stay out of an error, even when the server echoes them', async () => {
    const echo = ({ url, headers }) => ({
      status: 500,
      headers: { 'set-cookie': 'session=secret-session' },
      writes: [`${url} ${headers.authorization}`],
    });
    const { url } = await using(startScripted(echo));
    const { query$ } = clientOf({ url: `${url}?key=secret-in-url`, headers: { authorization: 'Bearer secret-token' } });
    const { error } = await collect(query$('{ hello }'));
    expect(error.status).toBe(500);
    expect(inspect(error, { depth: 9 })).not.toContain('secret');
  });

  it.each(['secret\r\nx-other: 1', 'secret\u2026', Promise.resolve('secret'), () => 'secret'])(
    'stay out of the error for the header value %j',
    async (authorization) => {
      const { error, requests } = await exchange(json(hello), '{ hello }', { headers: { authorization } });
      expect(error.message).toBe('The value of the header authorization is not text, or has an illegal character');
      expect(requests).toEqual([]);
    },
  );
});

describe.each([
  ['multipart', httpTransport],
  ['server-sent events', sseTransport],
])('a subscription over %s', (_, transport) => {
  const start = async () => {
    const server = await using(startRouter({ heartbeat: 10 }));
    return { ...server, ...createClient({ transport: transport({ url: server.url }) }) };
  };

  it('streams and completes', async () => {
    const { subscribe$ } = await start();
    expect(await collect(subscribe$('subscription { tick(every: 15) { id } }'))).toEqual({
      values: ticks(1, 2, 3),
      completed: true,
    });
  });

  it('ends on the server when the subscriber leaves', async () => {
    const { subscribe$, stats } = await start();
    await collect(subscribe$('subscription { tick(hold: true) { id } }').pipe(take(3)));
    await until(() => stats.started === 1 && stats.running === 0);
    expect(stats.running).toBe(0);
  });

  it('resumes after a cut with no gap and no repeat', async () => {
    const { subscribe$, cut } = await start();
    const query = 'subscription ($after: Int) { tick(after: $after, upTo: 6, every: 20) { id } }';
    const onStart = jest.fn();
    const attempt = (last) => subscribe$(query, { variables: { after: last?.data.tick.id }, onStart });
    const seen = observe(resumable(attempt, { initialDelay: 1, onRetry: () => undefined }));
    await until(() => seen.values.length);
    cut();
    await seen.done;
    expect(seen.values).toEqual(ticks(1, 2, 3, 4, 5, 6));
    expect(onStart).toHaveBeenCalledTimes(2);
  });
});

it('aborts a request that is still waiting for its headers', async () => {
  const { url, requests } = await using(startScripted({ then: 'ignore' }));
  const seen = observe(clientOf({ url }).query$('{ hello }'));
  await until(() => requests.length);
  seen.unsubscribe();
  await until(() => requests[0].closed);
  expect(seen.error).toBeUndefined();
});

it('reads a body that cannot be iterated, as in Safari', async () => {
  const { body, status, headers } = new Response(JSON.stringify(hello), json({}));
  const fetch = async () => ({ status, headers, body: { getReader: () => body.getReader() } });
  expect((await collect(clientOf({ url: '/', fetch }).query$('{ hello }'))).values).toEqual([hello]);
});
