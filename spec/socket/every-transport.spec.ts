// What must hold on each transport that opens its own socket, alone and with retry or token refresh.
import { createClient, retryWithBackoff, TransportServerError, webSocketTransport, withTokenRefresh } from 'rxgql';
import { appSyncTransport, tokenAuth } from 'rxgql/appsync';
import { phoenixTransport } from 'rxgql/phoenix';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';
import { fakeSockets } from './fake-socket.js';

const own = closingAfterEach();
const DOC = 'subscription { n }';
const reply = (ref: string, status: string, response: object) => ['1', ref, 'c', 'phx_reply', { status, response }];

/** `accept` acknowledges the socket, `confirm` its first subscription, and `event` is a result for that one. */
const subjects = [
  ...(['graphql-transport-ws', 'graphql-ws'] as const).map((name) => ({
    name,
    connect: ({ token, ...options }) =>
      webSocketTransport({ ...options, subprotocols: [name], connectionParams: () => ({ token: token() }) } as never),
    accept: { type: 'connection_ack' },
    refuse: { type: 'connection_error', payload: 'Could not verify JWT: JWTExpired' },
    confirm: { type: 'pong' },
    event: (payload, id = '1') => ({ id, type: 'next', payload }),
  })),
  {
    name: 'Phoenix',
    connect: ({ token, ...options }) => phoenixTransport({ ...options, authToken: token } as never),
    accept: reply('1', 'ok', {}),
    refuse: reply('1', 'error', { reason: 'unauthorized' }),
    confirm: reply('2', 'ok', { subscriptionId: 'T' }),
    event: (result) => [null, null, 'T', 'subscription:data', { result }],
  },
  {
    name: 'AppSync',
    connect: ({ token, url, ...options }) =>
      appSyncTransport({ ...options, url: 'https://test/graphql', realtimeUrl: url, auth: tokenAuth(token) }),
    accept: { type: 'connection_ack' },
    refuse: { type: 'connection_error', payload: { errors: [{ errorType: 'UnauthorizedException', errorCode: 401 }] } },
    confirm: { type: 'start_ack', id: '1' },
    event: (payload, id = '1') => ({ id, type: 'data', payload }),
  },
];

afterEach(() => jest.useRealTimers());

describe.each(subjects)('$name', ({ connect, accept, refuse, confirm, event }) => {
  function setUp(options = {}, middleware = []) {
    const fake = fakeSockets();
    const transport = own(connect({ url: 'ws://test', token: () => 'token', webSocket: fake.webSocket, ...options }));
    return { ...fake, transport, ...createClient({ transport, middleware }) };
  }

  it('asks a url function for each socket, and names what it gave', async () => {
    let count = 0;
    const { subscribe$, next, transport } = setUp({ url: async () => `/host${++count}?key=secret` });
    const first = observe(subscribe$(DOC));
    expect((await next()).url).toMatch(/^\/host1\b.*key=secret/);
    transport.restart();
    expect(first.error.message).toBe('The connection to /host1 was restarted');
    observe(subscribe$(DOC));
    expect((await next()).url).toMatch(/^\/host2\b/);
  });

  it('refuses a url function that gives no string', async () => {
    const { subscribe$, sockets } = setUp({ url: () => undefined });
    expect((await collect(subscribe$(DOC))).error.message).toContain('The option url must be a string');
    expect(sockets).toEqual([]);
  });

  it.each(['url', 'token', 'webSocket'])('passes on what the callback for %s throws, unchanged', async (option) => {
    const thrown = new TransportServerError('The service is down', { status: 503 });
    const keys = Object.keys(thrown);
    const { subscribe$ } = setUp({
      [option]: () => {
        throw thrown;
      },
    });
    expect((await collect(subscribe$(DOC))).error).toBe(thrown);
    expect(Object.keys(thrown)).toEqual(keys);
  });

  it("delivers the data beside a gateway's announcement, and then fails that subscription", async () => {
    const { subscribe$, next } = setUp();
    const result = { data: { n: 1 }, errors: [{ message: 'reloading', extensions: { code: 'SCHEMA_RELOAD' } }] };
    const seen = observe(subscribe$(DOC));
    const socket = (await next()).open().receive(accept, confirm, event(result));
    expect(seen).toMatchObject({ values: [result], error: { retryable: true, errors: result.errors } });
    expect(socket.abandoned).toBe(false);
  });

  it('fails a subscription whose subgraph is down, so that it can be retried', async () => {
    const { subscribe$, next } = setUp();
    const errors = [{ message: 'refused', extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }];
    const seen = observe(subscribe$(DOC));
    (await next()).open().receive(accept, confirm, event({ errors }));
    expect(seen).toMatchObject({ values: [], error: { retryable: true, errors } });
  });

  it('keeps errors that come in an odd shape', async () => {
    const { subscribe$, next } = setUp();
    const seen = observe(subscribe$(DOC));
    (await next()).open().receive(accept, confirm, event({ data: [], errors: { message: 'denied' } }));
    expect(seen.values).toEqual([{ errors: [{ message: 'denied' }] }]);
  });

  it('reads a Blob', async () => {
    const { subscribe$, next } = setUp();
    const seen = observe(subscribe$(DOC));
    const socket = (await next()).open();
    for (const each of [accept, confirm, event({ data: { n: 1 } })])
      socket.onmessage({ data: new Blob([JSON.stringify(each)]) });
    await until(() => seen.values.length || seen.error);
    expect(seen.values).toEqual([{ data: { n: 1 } }]);
  });

  it.each([
    ['never acknowledges', []],
    ['acknowledges, and then says nothing', [accept]],
  ])('keeps to maxRetries when the server %s', async (_, messages) => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const { subscribe$, sockets } = setUp({ keepAliveTimeout: 40_000, closeDelay: 0 });
    const seen = observe(subscribe$(DOC).pipe(retryWithBackoff({ maxRetries: 2 })));
    for (let second = 0; second < 200; second++) {
      await jest.advanceTimersByTimeAsync(1000);
      if (sockets.at(-1).readyState === 0)
        sockets
          .at(-1)
          .open()
          .receive(...messages);
    }
    expect([seen.error?.name, sockets.length]).toEqual(['TransportTimeoutError', 3]);
  });

  it('comes back with new credentials under withTokenRefresh', async () => {
    let current = 'old';
    const read = [];
    const token = () => read[read.push(current) - 1];
    const { subscribe$, next, sockets } = setUp({ token }, [withTokenRefresh(async () => (current = 'new'))]);
    const seen = observe(subscribe$(DOC));
    (await next()).open().receive(refuse);
    await until(() => sockets.length === 2 || seen.error);
    sockets[1].open().receive(accept, confirm, event({ data: { n: 1 } }, '2'));
    expect(seen.values).toEqual([{ data: { n: 1 } }]);
    expect(read.slice(0, 2)).toEqual(['old', 'new']);
  });
});
