import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { inspect, promisify } from 'node:util';
import { createClient, resumable, retryWithBackoff, toData, webSocketTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { from, switchMap } from 'rxjs';
import { CookieJar } from 'tough-cookie';
import { WebSocket } from 'ws';
import { makeCertificates } from '../servers/certificates.js';
import { startGraphQLWs, startWebSocketServer } from '../servers/graphql-ws.js';
import { listen } from '../servers/listen.js';
import { startRelay } from '../servers/relay.js';
import { collect, observe, until } from '../support/observe.js';
import { closingAfterEach } from '../support/closing.js';

const own = closingAfterEach();
const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';
const HELLO = [{ data: { hello: 'Hello, world' } }];

function connect(url: string, options = {}) {
  const transport = own(webSocketTransport({ url, ...options }));
  const client = createClient({ transport });
  return { ...client, transport, hello: () => collect(client.query$('{ hello }')) };
}

/** An HTTP server that answers an upgrade with the given text. `ACCEPT` stands for the right key. */
const answering = async (response: string) =>
  own(
    await listen(
      createServer().on('upgrade', ({ headers }, socket) => {
        const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
        socket.on('error', () => undefined).on('end', () => socket.end());
        socket.resume().write(response.replace('ACCEPT', createHash('sha1').update(key).digest('base64')), 'latin1');
      }),
    ),
  );
const UPGRADE = 'HTTP/1.1 101 OK\r\nupgrade: websocket\r\nconnection: upgrade\r\nsec-websocket-accept: ACCEPT\r\n';

describe.each([
  ['undici', {}],
  ['ws', { webSocket: (url, protocols, headers) => new WebSocket(url, protocols, { headers }) }],
])('on the socket of %s', (_, options) => {
  it('queries, mutations and subscriptions share one socket, which closes cleanly', async () => {
    const server = own(await startGraphQLWs());
    const codes = [];
    server.wss.on('connection', (socket) => socket.on('close', (code) => codes.push(code)));
    const { query$ } = connect(server.url, { ...options, closeDelay: 0 });
    const documents = ['{ hello }', 'mutation { add }', 'subscription { tick(upTo: 2) { id } }'];
    const results = await Promise.all(documents.map((document) => collect(query$(document).pipe(toData()))));
    expect(results).toEqual([
      { values: [{ hello: 'Hello, world' }], completed: true },
      { values: [{ add: 1 }], completed: true },
      { values: [{ tick: { id: 1 } }, { tick: { id: 2 } }], completed: true },
    ]);
    await until(() => codes.length);
    expect(codes).toEqual([1000]);
    expect(server.upgrades).toHaveLength(1);
  });

  it('a refused port is named, and leaves a mutation retryable', async () => {
    const server = await listen(createServer());
    await server.close();
    const { error } = await collect(connect(`${server.url}?token=secret`, options).mutate$('mutation { add }'));
    expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
    expect(error.message).toMatch(/127\.0\.0\.1:\d+\/graphql.*ECONNREFUSED/);
    expect(inspect(error, { depth: 9 })).not.toContain('secret');
  });
});

describe('credentials', () => {
  it('are read anew after 4403, and after restart()', async () => {
    const tokens = [];
    const onConnect = ({ connectionParams }) => tokens.push(connectionParams.token) > 1;
    const server = own(await startGraphQLWs({ onConnect }));
    let [params, headers] = [0, 0];
    const { subscribe$, transport } = connect(server.url, {
      connectionParams: async () => ({ token: ++params }),
      headers: () => ({ Authorization: `Bearer ${++headers}` }),
    });
    const seen = observe(subscribe$(HELD).pipe(retryWithBackoff({ initialDelay: 1 })));
    await until(() => seen.values.length === 1);
    transport.restart();
    await until(() => seen.values.length === 2);
    expect(tokens).toEqual([1, 2, 3]);
    expect(server.upgrades.map((each) => each.headers.authorization)).toEqual(['Bearer 1', 'Bearer 2', 'Bearer 3']);
  });

  it('shouldRetry overrides a final code', async () => {
    const server = own(await startGraphQLWs());
    server.wss.once('connection', (socket) => socket.close(4401, 'Unauthorized'));
    const retry = retryWithBackoff({ initialDelay: 1, shouldRetry: (error) => error['closeCode'] === 4401 });
    expect((await collect(connect(server.url).query$('{ hello }').pipe(retry))).values).toEqual(HELLO);
    expect(server.upgrades).toHaveLength(2);
  });

  it('may be in the URL', async () => {
    const server = own(await startGraphQLWs());
    await connect(server.url.replace('//', '//me:p%40ss@')).hello();
    expect(server.upgrades[0].headers.authorization).toBe(`Basic ${btoa('me:p@ss')}`);
  });

  it('may be cookies, fixed or from a jar that the upgrade fills', async () => {
    const server = own(await startGraphQLWs());
    server.wss.on('headers', (headers) => headers.push('set-cookie: node=7'));
    const network = nodeNetwork({ cookies: { fixed: '1' }, cookieJar: new CookieJar() });
    const { hello, transport } = connect(server.url, network);
    await hello();
    transport.restart();
    await hello();
    expect(server.upgrades.map(({ headers }) => headers.cookie.split('; ').sort())).toEqual([
      ['fixed=1'],
      ['fixed=1', 'node=7'],
    ]);
  });
});

describe('wss', () => {
  const { ca, server: identity, client } = makeCertificates();
  const start = async () => own(await startGraphQLWs({ tls: { ...identity, ca, requestCert: true } }));

  it('works with an own CA and a client certificate', async () => {
    const { url } = await start();
    expect((await connect(url, nodeNetwork({ tls: { ca, ...client } })).hello()).values).toEqual(HELLO);
  });

  it('does not retry a certificate that it cannot trust', async () => {
    const { error } = await connect((await start()).url).hello();
    expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: false });
    expect(error.message).toMatch(/certificate/);
  });

  it('a cut is retryable', async () => {
    const relay = own(await startRelay((await start()).url));
    const seen = observe(connect(relay.url, nodeNetwork({ tls: { ca, ...client } })).subscribe$(HELD));
    await until(() => seen.values.length);
    relay.cut();
    await seen.done;
    expect(seen.error).toMatchObject({ name: 'TransportConnectionError', retryable: true, closeCode: 1006 });
  });
});

describe('a failed upgrade', () => {
  it.each([
    [401, '', { retryable: false }],
    [503, 'retry-after: 2\r\n', { retryable: true, retryAfter: 2000 }],
  ])('shows its status of %d', async (status, header, facts) => {
    const server = await answering(`HTTP/1.1 ${status} No\r\n${header}content-length: 7\r\n\r\nnot now`);
    const { error } = await connect(server.url).hello();
    expect(error).toMatchObject({ name: 'TransportServerError', status, ...facts });
    expect(error.message).toContain(server.url);
    expect(error.message).toMatch(new RegExp(`status ${status}: not now`));
  });

  it.each([
    ['a web page', 'HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\n<html>', /did not upgrade.*200/],
    [
      'another subprotocol',
      `${UPGRADE}sec-websocket-protocol: mqtt\r\n\r\n`,
      /chose the subprotocol mqtt; the client offered/,
    ],
    ['an invalid frame', `${UPGRADE}\r\n\x8f\x00`, /invalid frame/],
    ['the start of a huge message', `${UPGRADE}\r\n\x81\x7f\0\0\0\0\x10\0\0\0`, /maxMessageSize/],
  ])('with %s is explained, and leaves no socket', async (_, response, message) => {
    const server = await answering(response);
    const { error } = await connect(server.url).hello();
    expect(error).toMatchObject({ name: 'TransportProtocolError', retryable: false });
    expect(error.message).toMatch(message);
    await until(() => !server.sockets.size);
  });

  it('does not repeat the credentials that its error page echoes', async () => {
    const page = 'No /graphql?token=query-secret for header-secret';
    const server = await answering(`HTTP/1.1 403 No\r\ncontent-length: ${page.length}\r\n\r\n${page}`);
    const headers = { authorization: 'Bearer header-secret' };
    const { error } = await connect(`${server.url}?token=query-secret`, { headers }).hello();
    expect(error.message).toContain('No /graphql?… for …');
  });

  it('that is never answered meets ackTimeout, and leaves no socket', async () => {
    const server = await answering('');
    expect((await connect(server.url, { ackTimeout: 200 }).hello()).error.message).toContain('ackTimeout');
    await until(() => !server.sockets.size);
  });

  it('is not tried with a relative URL', async () => {
    expect((await connect('/graphql?secret').hello()).error.message).toBe(
      'Cannot open a WebSocket to /graphql: the url must start with ws:// or wss://',
    );
  });
});

it('speaks legacy to a server that names no subprotocol', async () => {
  const server = own(await startWebSocketServer({ handleProtocols: () => false }));
  server.wss.on('connection', (socket) =>
    socket.on('message', (text) => {
      const { type, id } = JSON.parse(String(text));
      if (type === 'connection_init') socket.send('{"type":"connection_ack"}');
      if (type !== 'start') return;
      socket.send(JSON.stringify({ id, type: 'data', payload: HELLO[0] }));
      socket.send(JSON.stringify({ id, type: 'complete' }));
    }),
  );
  expect((await connect(server.url).hello()).values).toEqual(HELLO);
});

it('a link that is cut inside a message loses and repeats no event', async () => {
  const relay = own(await startRelay(own(await startGraphQLWs()).url));
  const { subscribe$ } = connect(relay.url);
  const document = 'subscription ($after: Int) { tick(after: $after, upTo: 20) { id } }';
  const cuts = [50, 400, 555];
  const ticks$ = resumable(
    (last?: { tick: { id: number } }) => {
      const ready$ = from(until(() => !relay.open()).then(() => relay.cutAfter(cuts.shift() ?? Infinity)));
      const variables = { after: last?.tick.id };
      return ready$.pipe(
        switchMap(() => subscribe$<{ tick: { id: number } }>(document, { variables })),
        toData(),
      );
    },
    { initialDelay: 1 },
  );
  const { values, completed } = await collect(ticks$);
  expect(values.map(({ tick }) => tick.id)).toEqual(Array.from({ length: 20 }, (_, index) => index + 1));
  expect([completed, relay.stats.connections]).toEqual([true, 4]);
});

describe('a frozen link', () => {
  it.each([
    ['pongTimeout', () => ({ pingInterval: 20, pongTimeout: 500 })],
    ['framePingInterval', () => ({ pingInterval: 0, ...nodeNetwork({ framePingInterval: 400 }) })],
  ])('is noticed by %s, and replaced', async (option, options) => {
    const relay = own(await startRelay(own(await startGraphQLWs()).url));
    const errors = [];
    const retry = retryWithBackoff({ initialDelay: 1, onRetry: (error) => errors.push(error) });
    const seen = observe(connect(relay.url, options()).subscribe$(HELD).pipe(retry));
    await until(() => seen.values.length === 1);
    relay.freeze();
    await until(() => seen.values.length === 2);
    expect(errors[0]).toMatchObject({ name: 'TransportTimeoutError', message: expect.stringContaining(option) });
  });

  it('does not keep the process alive', async () => {
    const server = own(await startGraphQLWs());
    const relay = own(await startRelay(server.url));
    const script = `
      const { createClient, webSocketTransport } = require('./lib/index.ts');
      const transport = webSocketTransport({ url: process.argv[1], pingInterval: 20, pongTimeout: 500 });
      createClient({ transport }).subscribe$(process.argv[2]).subscribe({ error: (error) => console.log(error.name) });`;
    const exited = promisify(execFile)(
      process.execPath,
      ['--import=tsx', '--input-type=commonjs', '-e', script, relay.url, HELD],
      {
        cwd: join(__dirname, '../..'),
        timeout: 80_000,
      },
    );
    // The child compiles the library first, which is slow on a busy machine.
    await until(() => server.stats.running, 60_000);
    relay.freeze();
    expect((await exited).stdout).toBe('TransportTimeoutError\n');
  }, 90_000);
});

it('ping frames keep coming while they are answered', async () => {
  const server = own(await startGraphQLWs());
  let pings = 0;
  server.wss.on('connection', (socket) => socket.on('ping', () => pings++));
  const seen = observe(connect(server.url, nodeNetwork({ framePingInterval: 300 })).subscribe$(HELD));
  await until(() => pings >= 3 || seen.error);
  expect(seen.error).toBeUndefined();
});

it('loses no message of a server that would compress, and ends the connection right after its last', async () => {
  const { url, wss } = await own(startWebSocketServer({ perMessageDeflate: { threshold: 0 } }));
  const extensions = [];
  wss.on('connection', (socket, request) => {
    extensions.push(socket.extensions);
    socket.on('message', (text) => {
      const { type, id } = JSON.parse(text);
      if (type === 'connection_init') return socket.send('{"type":"connection_ack"}');
      for (let n = 0; n < 200; n++) socket.send(JSON.stringify({ id, type: 'next', payload: { data: { n } } }));
      socket.send(JSON.stringify({ id, type: 'complete' }), () => request.socket.end());
    });
  });
  const { values, completed } = await collect(connect(url).subscribe$('subscription { n }'));
  expect([values.length, completed, extensions]).toEqual([200, true, ['']]);
});

/** A socket server that answers each message as `answer` says. */
async function answeringMessages(answer) {
  const server = await own(startWebSocketServer());
  server.wss.on('connection', (socket) => socket.on('message', (text) => answer(JSON.parse(text), socket)));
  return server;
}

it('keeps connectionParams out of an error whose close reason echoes them', async () => {
  const { url } = await answeringMessages(({ payload }, socket) =>
    socket.close(4403, `Bad ${payload.headers.authorization} here`),
  );
  const { error } = await connect(`${url}#fragment`, {
    connectionParams: { headers: { authorization: 'Bearer secret-token' } },
  }).hello();
  expect(error.message).toMatch(/code 4403: Bad Bearer … here$/);
});

it('fails a query that the server completes with no result', async () => {
  const { url } = await answeringMessages(({ id }, socket) =>
    socket.send(JSON.stringify({ id, type: id ? 'complete' : 'connection_ack' })),
  );
  expect((await connect(url).hello()).error.message).toBe('The server ended the query without a result');
});

it('gives up after maxRetries, however long each attempt waits for its ack', async () => {
  const { url } = await answeringMessages(() => undefined);
  const onRetry = jest.fn();
  const retry = retryWithBackoff({ initialDelay: 1, resetAfter: 10, maxRetries: 2, onRetry });
  const { error } = await collect(connect(url, { ackTimeout: 30 }).query$('{ hello }').pipe(retry));
  expect([error.name, onRetry.mock.calls.length]).toEqual(['TransportTimeoutError', 2]);
});

it('a syntax error fails its own operation once, and a subscription that began with it comes back', async () => {
  const log = jest.spyOn(console, 'error').mockImplementation(() => undefined);
  own({ close: () => log.mockRestore() });
  const server = own(await startGraphQLWs());
  const { subscribe$ } = connect(server.url);
  const retry = retryWithBackoff({ initialDelay: 1 });
  const healthy = observe(subscribe$('subscription { tick(upTo: 1, every: 200) { id } }').pipe(retry));
  const { error } = await collect(subscribe$('subscription { tick(upTo: ) { id } }').pipe(retry));
  expect(error).toMatchObject({ closeCode: 4500, message: expect.stringContaining('Syntax Error') });
  await healthy.done;
  expect(healthy).toMatchObject({ values: [{ data: { tick: { id: 1 } } }], completed: true });
  expect(server.upgrades).toHaveLength(2);
});

it.each([
  ['undici', {}],
  ['ws', { webSocket: (url, protocols) => new WebSocket(url, protocols) }],
])('reads binary messages on the socket of %s', async (_, options) => {
  const { url } = await answeringMessages(({ id }, socket) =>
    socket.send(Buffer.from(JSON.stringify({ id, type: id ? 'next' : 'connection_ack', payload: HELLO[0] }))),
  );
  expect((await connect(url, options).hello()).values).toEqual(HELLO);
});
