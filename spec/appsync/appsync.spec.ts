import { inspect } from 'node:util';
import fc from 'fast-check';
import { createClient, TransportServerError } from 'rxgql';
import { apiKeyAuth, appSyncTransport, iamAuth, tokenAuth } from 'rxgql/appsync';
import { asyncScheduler, firstValueFrom, Subject } from 'rxjs';
import { startLegacyWs } from '../servers/graphql-ws-legacy.js';
import { fakeSockets } from '../socket/fake-socket.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const DOC = 'subscription{a}';
const ACK = { type: 'connection_ack' };
const credentials = { accessKeyId: 'TESTKEY', secretAccessKey: 'testsecret' };

/** Both the socket and `fetch` are fakes, so the hosts below are never contacted. */
function setUp(options = {}) {
  const fake = fakeSockets();
  const fetch = jest.fn(async (...call) => Response.json({ data: { calls: call.length } }));
  const defaults = { url: 'https://api.example.com/graphql', auth: apiKeyAuth('key') };
  const transport = own(appSyncTransport({ ...defaults, webSocket: fake.webSocket, fetch, ...options }));
  const socket = async () => {
    await until(() => fake.sockets.length);
    return fake.sockets[0];
  };
  return { socket, fetch, transport, ...createClient({ transport }) };
}

const decode = (text: string) => JSON.parse(Buffer.from(text, 'base64').toString());
const headerOf = ({ protocols }) => decode(protocols[1].replace('header-', ''));

afterEach(() => jest.restoreAllMocks());

describe('the handshake', () => {
  const id = 'a'.repeat(26);

  it.each([
    [
      `https://${id}.appsync-api.eu-west-1.amazonaws.com/graphql`,
      `wss://${id}.appsync-realtime-api.eu-west-1.amazonaws.com/graphql`,
    ],
    [
      `https://${id}.appsync-api.cn-north-1.amazonaws.com.cn/graphql`,
      `wss://${id}.appsync-realtime-api.cn-north-1.amazonaws.com.cn/graphql`,
    ],
    ['https://api.example.com/graphql/', 'wss://api.example.com/graphql/realtime'],
    ['http://127.0.0.1:8900/graphql', 'ws://127.0.0.1:8900/graphql/realtime'],
  ])('derives the real-time URL of %s, and names the HTTP host', async (url, expected) => {
    const { subscribe$, socket } = setUp({ url });
    observe(subscribe$(DOC));
    expect(await socket()).toMatchObject({ url: expected, protocols: ['graphql-ws', expect.any(String)] });
    expect(headerOf(await socket())).toEqual({ 'x-api-key': 'key', host: new URL(url).host });
  });

  it('carries any token intact, in a subprotocol or in the query string of realtimeUrl', () =>
    fc.assert(
      fc.asyncProperty(fc.stringMatching(/^[!-~]{1,20}[>?~]{0,3}$/), async (token) => {
        const options = { auth: tokenAuth(token), headers: { 'x-name': 'Zoë' } };
        const [plain, query] = [
          setUp(options),
          setUp({ ...options, authIn: 'query', realtimeUrl: 'wss://other/live' }),
        ];
        for (const { subscribe$ } of [plain, query]) observe(subscribe$(DOC));
        const expected = { Authorization: token, 'x-name': 'Zoë', host: 'api.example.com' };
        expect((await plain.socket()).protocols[1]).toMatch(/^header-[\w-]+$/);
        expect(headerOf(await plain.socket())).toEqual(expected);
        const { url, protocols } = await query.socket();
        expect(url).toMatch(/^wss:\/\/other\/live\?header=[\w=]+&payload=e30=$/);
        expect(decode(new URL(url).searchParams.get('header')!)).toEqual(expected);
        expect(protocols).toEqual(['graphql-ws']);
      }),
      { numRuns: 40 },
    ));
});

describe('IAM', () => {
  it('matches the test vector', async () => {
    jest.spyOn(asyncScheduler, 'now').mockReturnValue(Date.parse('2025-01-02T03:04:05Z'));
    const { subscribe$, socket } = setUp({ auth: iamAuth({ credentials, region: 'eu-west-1' }) });
    observe(subscribe$(DOC));
    const { sent } = (await socket()).open().receive(ACK);
    await until(() => sent.length === 2);

    const signed = (signature: string) => ({
      accept: 'application/json, text/javascript',
      'content-encoding': 'amz-1.0',
      'content-type': 'application/json; charset=UTF-8',
      host: 'api.example.com',
      'x-amz-date': '20250102T030405Z',
      Authorization:
        'AWS4-HMAC-SHA256 Credential=TESTKEY/20250102/eu-west-1/appsync/aws4_request, ' +
        `SignedHeaders=accept;content-encoding;content-type;host;x-amz-date, Signature=${signature}`,
    });
    expect(headerOf(await socket())).toEqual(
      signed('7e005bfa86426d7a50d41ce118b1b57ce3664577eaabcb997f0b403264a2f791'),
    );
    expect(sent[1].payload).toEqual({
      data: '{"query":"subscription{a}","variables":{}}',
      extensions: { authorization: signed('e314ac530a374817b756250b54f2feb6aa9b73149f1b2ab5e1618cd53bd2edbf') },
    });
  });

  it('signs the very bytes and headers of an HTTP request, with the region of the URL', async () => {
    jest.spyOn(asyncScheduler, 'now').mockReturnValue(0);
    const url = 'https://id.appsync-api.cn-north-1.amazonaws.com.cn/graphql';
    const auth = iamAuth({ credentials: { ...credentials, sessionToken: 'session' } });
    const { mutate$, fetch } = setUp({ url, auth });
    await collect(mutate$('mutation { a }'));
    const { body, headers } = fetch.mock.calls[0][1];
    const expected = await firstValueFrom(auth({ url, body, headers: { 'content-type': headers['content-type'] } }));
    expect(headers).toMatchObject({ authorization: expected.Authorization, 'x-amz-security-token': 'session' });
    expect(headers.authorization).toContain(
      '/19700101/cn-north-1/appsync/aws4_request, SignedHeaders=content-type;host;x-amz-date;x-amz-security-token,',
    );
  });
});

it('asks auth anew for each request, connection and start, and adds custom headers', async () => {
  const server = own(await startLegacyWs({ appSync: true }));
  let count = 0;
  const auth = tokenAuth(async () => `token-${++count}`);
  const transport = own(appSyncTransport({ url: server.httpUrl, auth, headers: { Authorization: 'lost', a: '1' } }));
  const { query$ } = createClient({ transport });
  const tick = 'subscription { tick(upTo: 1) { id } }';
  for (const document of ['{ hello }', tick, tick]) await collect(query$(document, { headers: { b: '2' } }));

  const { host } = new URL(server.httpUrl);
  expect(server.requests[0].headers).toMatchObject({ authorization: 'token-1', a: '1', b: '2' });
  const protocols = server.upgrades[0].headers['sec-websocket-protocol']!.split(/, ?/);
  expect(headerOf({ protocols })).toEqual({ Authorization: 'token-2', a: '1', host });
  expect(server.starts.map(({ extensions }) => extensions.authorization)).toEqual(
    ['token-3', 'token-4'].map((Authorization) => ({ Authorization, a: '1', b: '2', host })),
  );
});

it('sends only the chosen subscription', async () => {
  const { subscribe$, socket } = setUp();
  observe(subscribe$('subscription A { a } subscription B { b }', { operationName: 'B' }));
  expect(JSON.parse((await socket()).open().receive(ACK).sent[1].payload.data).query).toBe('subscription B { b }');
});

describe('errors', () => {
  it.each([
    ['connection_error', [{ errorType: 'UnauthorizedException', errorCode: 401 }], false],
    ['connection_error', [{ errorType: 'Other', errorCode: 403 }], false],
    ['connection_error', [{ errorType: 'InternalFailure', errorCode: 500 }], true],
    ['error', { errorType: 'BadRequestException' }, false],
    ['error', { errorType: 'LimitExceededError', errorCode: 400 }, true],
  ])('a handshake that ends in %s with %j is reported', async (type, errors, retryable) => {
    const { subscribe$, socket } = setUp();
    const seen = observe(subscribe$(DOC));
    (await socket()).open().receive({ type, payload: { errors } });
    expect(seen.error).toMatchObject({ name: 'TransportServerError', retryable, errors: [errors].flat() });
    expect(seen.error.message).toContain([errors].flat()[0].errorType);
  });

  it('a rejected subscription is a value, but a rate limit is a retryable error', async () => {
    const { subscribe$, socket } = setUp();
    const [rejected, limited] = [observe(subscribe$(DOC)), observe(subscribe$(DOC))];
    const error = (id, errorType) => ({ id, type: 'error', payload: { errors: { errorType, message: 'no' } } });
    const { sent } = (await socket()).open().receive(ACK, error('1', 'Unauthorized'), error('2', 'LimitExceededError'));
    expect(rejected).toMatchObject({
      values: [{ errors: [{ errorType: 'Unauthorized', message: 'no' }] }],
      completed: true,
    });
    expect(limited.error).toMatchObject({ name: 'TransportServerError', retryable: true });
    expect(sent.map(({ type }) => type)).toEqual(['connection_init', 'start', 'start']);
  });

  it.each([
    [tokenAuth(() => Promise.reject(new Error('signed out'))), /signed out/],
    [tokenAuth('secret\nvalue'), /token must be a string/],
    [apiKeyAuth(undefined), /API key must be a string/],
    [iamAuth({ credentials }), /needs the option region/],
    [iamAuth({ credentials: async () => undefined, region: 'eu-west-1' }), /accessKeyId must be a string/],
  ])('credentials that fail are explained alike over HTTP and the socket (%#)', async (auth, message) => {
    const { query$, fetch } = setUp({ auth });
    for (const document of ['mutation { a }', DOC]) {
      const { error } = await collect(query$(document));
      expect(error).toMatchObject({ retryable: false, message: expect.stringMatching(message) });
      expect(inspect(error)).not.toMatch(/secret|may have run/);
    }
    expect(fetch).not.toHaveBeenCalled();
  });

  it.each([
    [{ url: 'wss://api.example.com/graphql/realtime' }, /HTTP endpoint/],
    [{ url: '/graphql' }, /HTTP endpoint/],
    [{ auth: { apiKey: 'key' } }, /apiKeyAuth/],
    [{ authIn: 'header' }, /authIn/],
  ])('refuses %j', (options, message) => {
    expect(() => setUp(options)).toThrow(message);
  });

  it('hides a session token that the server quotes', async () => {
    const errors = [{ message: "Expected 'POST\nx-amz-security-token:a/secret+b=\n\nhost'" }];
    const { query$, socket } = setUp({ fetch: async () => Response.json({ errors }, { status: 403 }) });
    const [rejected, failed] = [observe(query$(DOC)), observe(query$(DOC))];
    (await socket()).open().receive(ACK, { type: 'error', id: '1', payload: { errors } });
    (await socket()).receive({ type: 'connection_error', payload: { errors } });
    for (const outcome of [rejected.values, failed.error, (await collect(query$('{ a }'))).error]) {
      expect(inspect(outcome, { depth: 9 })).toContain('x-amz-security-token:…');
      expect(inspect(outcome, { depth: 9 })).not.toContain('secret');
    }
  });

  it('refuses a file', async () => {
    const { error } = await collect(setUp().mutate$('mutation { a }', { variables: { file: new Blob([]) } }));
    expect(error.message).toMatch(/^AppSync cannot carry the file/);
  });
});

it('close() also ends HTTP operations, and stops waiting for their credentials', async () => {
  const token$ = new Subject<string>();
  const { mutate$, transport, fetch } = setUp({ auth: tokenAuth(() => token$) });
  const pending = observe(mutate$('mutation { a }'));
  await until(() => token$.observed);
  transport.close();
  const later = await collect(mutate$('mutation { a }'));
  expect([pending.error.name, later.error.name]).toEqual(['TransportClosedError', 'TransportClosedError']);
  expect(token$.observed).toBe(false);
  expect(fetch).not.toHaveBeenCalled();
});

it('close() says that a mutation may have run only if it has left', async () => {
  const token$ = new Subject<string>();
  const fetch = jest.fn(() => new Promise(() => undefined));
  const { mutate$, transport } = setUp({ auth: tokenAuth(() => token$), fetch });
  const sent = observe(mutate$('mutation { a }'));
  token$.next('token');
  await until(() => fetch.mock.calls.length);
  const unsent = observe(mutate$('mutation { a }'));
  transport.close();
  expect([sent.error.mayHaveRun, unsent.error.mayHaveRun]).toEqual([true, undefined]);
});

it.each([new Error('signed out'), new TransportServerError('The token service is down', { retryable: true })])(
  'passes on %p from the token callback unchanged: over HTTP, for the socket and for a start',
  async (thrown) => {
    let [calls, goodCalls] = [0, 0];
    const auth = tokenAuth(() => (++calls <= goodCalls ? 'token' : Promise.reject(thrown)));
    const { query$, fetch, socket } = setUp({ auth });
    for (const document of ['mutation { a }', DOC]) expect((await collect(query$(document))).error).toBe(thrown);
    expect(fetch).not.toHaveBeenCalled();

    goodCalls = calls + 1;
    const seen = observe(query$(DOC));
    (await socket()).open().receive(ACK);
    await seen.done;
    expect(seen.error).toBe(thrown);
  },
);

describe('a VPC endpoint', () => {
  const url = 'https://vpce-1-a.appsync-api.eu-west-1.vpce.amazonaws.com/graphql';
  const host = 'id.appsync-api.eu-west-1.amazonaws.com';

  it('serves the socket under its own URL, and shows the region', async () => {
    const { subscribe$, socket } = setUp({ url, auth: iamAuth({ credentials }) });
    observe(subscribe$(DOC));
    expect((await socket()).url).toBe(url.replace('https', 'wss'));
    expect(headerOf(await socket()).Authorization).toContain('/eu-west-1/appsync/');
  });

  it.each(['X-AppSync-Domain', 'host'])('authorises for the API that the header %s names', async (name) => {
    const auth = jest.fn(apiKeyAuth('key'));
    const { subscribe$, socket } = setUp({ url, auth, headers: { [name]: host } });
    observe(subscribe$(DOC));
    const { sent } = (await socket()).open().receive(ACK);
    expect([headerOf(await socket()).host, sent[1].payload.extensions.authorization.host]).toEqual([host, host]);
    expect(auth.mock.calls.map(([request]) => request.url)).toEqual([
      `https://${host}/graphql/connect`,
      `https://${host}/graphql`,
    ]);
  });
});

it.each([
  [{ errorType: 'InternalFailure' }, { retryable: true }],
  [{ errorType: 'Other', errorCode: 503 }, { retryable: true }],
  [{ errorType: 'UnauthorizedException', message: 'Token has expired.' }, { needsCredentials: true }],
])('a subscription that ends with %j fails, and its neighbour goes on', async (error, facts) => {
  const { subscribe$, socket } = setUp();
  const [ended, other] = [observe(subscribe$(DOC)), observe(subscribe$(DOC))];
  (await socket()).open().receive(ACK, { id: '1', type: 'error', payload: { errors: [error] } });
  expect(ended).toMatchObject({ values: [], error: { name: 'TransportServerError', ...facts } });
  expect(other).toMatchObject({ error: undefined, completed: false });
});

it('starts a subscription once, before an event that overtakes its start_ack', async () => {
  const { subscribe$, socket } = setUp();
  const order = [];
  subscribe$(DOC, { onStart: () => order.push('start') }).subscribe({ next: () => order.push('event'), error() {} });
  (await socket())
    .open()
    .receive(ACK, { id: '1', type: 'data', payload: { data: {} } }, { id: '1', type: 'start_ack' });
  expect(order).toEqual(['start', 'event']);
});

it('keeps the key out of an echo, whether raw or encoded, over HTTP and the socket', async () => {
  let count = 0;
  const auth = apiKeyAuth(() => `da2-${String(++count).repeat(12)}`);
  const fetch = async (_, { headers }) => new Response(`Bad ${headers['x-api-key']}`, { status: 403 });
  const { query$, socket } = setUp({ auth, fetch });
  const seen = observe(query$(DOC));
  const { protocols } = (await socket()).open().receive(ACK);
  (await socket()).drop(1011, `da2-111111111111 da2-222222222222 ${protocols[1]} at api.example.com`);
  expect(seen.error.message).toMatch(/: … … header-… at api.example.com$/);
  expect((await collect(query$('{ a }'))).error.message).toContain('403: Bad … (');
});

it('keeps the key out of a refused upgrade, though the platform saw only its encoding', async () => {
  const { subscribe$, socket } = setUp({ auth: apiKeyAuth('da2-made-up-key') });
  const seen = observe(subscribe$(DOC));
  const message = 'Bad da2-made-up-key';
  (await socket()).onerror({ error: new TransportServerError(message, { status: 401, errors: [{ message }] }) });
  expect(seen.error).toMatchObject({ message: 'Bad …', errors: [{ message: 'Bad …' }], status: 401 });
});
