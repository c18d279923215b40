import { createClient, TransportTimeoutError, webSocketTransport } from 'rxgql';
import { asapScheduler, config, finalize, retry, take } from 'rxjs';
import { ALSO_SENT } from '../../lib/errors/redact.js';
import { defaultWebSocket } from '../../lib/platform/browser/defaults.js';
import { collect, observe, until } from '../support/observe.js';
import { fakeSockets } from './fake-socket.js';
import { closingAfterEach } from '../support/closing.js';

const own = closingAfterEach();
const ACK = { type: 'connection_ack' };
const DOC = 'subscription { n }';
const event = (id: string, n: unknown, type = 'next') => ({ id, type, payload: { data: { n } } });

function setUp(options = {}) {
  const fake = fakeSockets();
  const url = 'ws://user:secret@test/graphql?token=secret';
  const transport = own(webSocketTransport({ url, webSocket: fake.webSocket, ...options }));
  return { ...fake, transport, ...createClient({ transport }) };
}

/** Two subscriptions, with the ids 1 and 2, on an acknowledged socket. */
async function running(options = {}, protocol?: string) {
  const context = setUp(options);
  const [first, second] = [observe(context.subscribe$(DOC)), observe(context.subscribe$(DOC))];
  return { ...context, first, second, socket: (await context.next()).open(protocol).receive(ACK) };
}

afterEach(() => {
  config.onUnhandledError = null;
  jest.useRealTimers();
});

describe('subprotocols', () => {
  it.each([
    ['graphql-transport-ws', 'graphql-transport-ws', {}, 'subscribe', 'complete'],
    ['graphql-ws', 'graphql-ws', { payload: {} }, 'start', 'stop'],
    ['', 'graphql-ws', { payload: {} }, 'start', 'stop'],
  ])('follows a server that names %j', async (named, subprotocol, init, start, stop) => {
    const { subscribe$, next, transport } = setUp();
    const params = { variables: { text: '"}\n' }, operationName: 'A', extensions: { a: 1 } };
    const seen = observe(subscribe$('subscription A { n }', params));
    const socket = (await next()).open(named).receive({ ...ACK, payload: { v: 1 } });
    seen.unsubscribe();
    expect(socket.protocols).toEqual(['graphql-transport-ws', 'graphql-ws']);
    expect(socket.sent).toEqual([
      { type: 'connection_init', ...init },
      { id: '1', type: start, payload: { query: 'subscription A { n }', ...params } },
      { id: '1', type: stop },
    ]);
    expect(observe(transport.state$).values).toEqual([{ status: 'connected', subprotocol, ackPayload: { v: 1 } }]);
  });

  it.each([
    ['', 'no subprotocol'],
    ['graphql-ws', 'graphql-ws'],
  ])('explains the choice of %j when the newer one is pinned', async (named, text) => {
    const { first, socket } = await running({ subprotocols: ['graphql-transport-ws'] }, named);
    expect(first.error).toMatchObject({
      name: 'TransportProtocolError',
      message: `ws://test/graphql chose ${text}; the client offered the subprotocol graphql-transport-ws`,
    });
    expect(socket).toMatchObject({ sent: [], abandoned: true });
  });

  it('tries the other order once, if the server turns down what it accepted', async () => {
    const { subscribe$, next, sockets } = setUp();
    const seen = observe(subscribe$(DOC));
    (await next()).open().drop(1002);
    expect(seen.error).toBeUndefined();
    sockets[1].open().drop(4406, 'Not acceptable');
    expect(sockets.map(({ protocols }) => protocols[0])).toEqual(['graphql-transport-ws', 'graphql-ws']);
    expect(seen.error).toMatchObject({ closeCode: 4406, retryable: false });
    expect(seen.error.message).toMatch(/Not acceptable; the client offered the subprotocol/);
  });

  it('does not reconnect by itself once acknowledged', async () => {
    const { first, socket, sockets } = await running();
    socket.drop(1002);
    expect(first.error.closeCode).toBe(1002);
    expect(sockets).toHaveLength(1);
  });
});

describe.each(['graphql-transport-ws', 'graphql-ws'])('messages of %s', (protocol) => {
  const error = { message: 'no', extensions: { code: 'X' } };

  it.each([
    ['an object', error, [error]],
    ['an array', [error, error], [error, error]],
    ['{ errors }', { errors: [error] }, [error]],
    ['text', 'no', [{ message: 'no' }]],
    ['an object with no message', { code: 7 }, [{ code: 7, message: '{"code":7}' }]],
    ['nothing', undefined, [{ message: 'No reason given' }]],
  ])('an error that holds %s is a value, and the end', async (_, payload, errors) => {
    const { first, second, socket } = await running({}, protocol);
    socket.receive(event('1', 1), { id: '1', type: 'error', payload }, { id: '1', type: 'complete' }).drop(1011);
    expect(first).toMatchObject({ values: [{ data: { n: 1 } }, { errors }], completed: true, error: undefined });
    expect(second.error).toMatchObject({ closeCode: 1011 });
    expect(socket.sent).toHaveLength(3);
  });

  it.each([
    ['connection_error', { message: 'bad token' }],
    ['connection_error', 'bad token'],
    ['error', { errors: [{ message: 'bad token' }] }],
  ])('%s with %j, and then a close, is one failure that keeps the message', async (type, payload) => {
    const { subscribe$, next, transport } = setUp();
    const states = observe(transport.state$);
    const seen = observe(subscribe$(DOC));
    const socket = (await next()).open(protocol).receive({ type, payload });
    expect(socket.abandoned).toBe(true);
    socket.drop(1011);
    expect(seen.error).toMatchObject({
      name: 'TransportServerError',
      message: 'ws://test/graphql refused the connection: bad token',
      errors: [{ message: 'bad token' }],
      retryable: false,
    });
    expect(states.values).toEqual([
      { status: 'idle' },
      { status: 'connecting' },
      { status: 'closed', error: seen.error },
    ]);
  });

  it('ignores unknown ids, unprompted pongs and a second ack', async () => {
    const { first, socket } = await running({}, protocol);
    socket.receive(event('9', 0), event('__proto__', 0), { id: '9', type: 'error' }, { id: '9', type: 'complete' });
    socket.receive({ type: 'pong' }, ACK, event('1', 1, 'data'));
    expect(first).toMatchObject({ values: [{ data: { n: 1 } }], error: undefined, completed: false });
    expect(socket.sent).toHaveLength(3);
  });

  it('reports one connection, however often the server acknowledges it', async () => {
    const { transport, socket } = await running({}, protocol);
    const states = observe(transport.state$);
    socket.receive({ ...ACK, payload: { second: true } });
    expect(states.values).toEqual([{ status: 'connected', subprotocol: protocol }]);
  });

  it.each([
    { type: 'next', payload: { data: {} } },
    { type: 'data', id: null, payload: { data: {} } },
    { type: 'complete' },
  ])('fails on %j, which has no id', async (message) => {
    const { first, socket } = await running({}, protocol);
    socket.receive(message);
    expect(first.error).toMatchObject({ name: 'TransportProtocolError', retryable: false });
  });

  it('retries a connection_error on a link that was working', async () => {
    const { first, socket } = await running({}, protocol);
    socket.receive({ type: 'connection_error', payload: { message: 'terminated' } });
    expect(first.error).toMatchObject({ retryable: true, errors: [{ message: 'terminated' }] });
  });

  it('streams a deferred query up to its last payload, and a live one until restart()', async () => {
    const { query$, next, transport } = setUp();
    const [deferred, live] = [observe(query$('{ n ... @defer { m } }')), observe(query$('query @live { n }'))];
    const socket = (await next()).open(protocol).receive(ACK, event('2', 1), event('2', 2));
    socket.receive({ id: '1', type: 'next', payload: { data: { n: 1 }, hasNext: true } });
    transport.restart();
    expect(live).toMatchObject({ values: { length: 2 }, error: { retryable: true, retryAfter: 0 } });
    socket.receive({ id: '1', type: 'next', payload: { incremental: [{ path: [], data: { m: 2 } }], hasNext: false } });
    expect([deferred.values.at(-1).data, deferred.completed]).toEqual([{ n: 1, m: 2 }, true]);
  });

  it.each([
    ['error', [{ message: 'no', extensions: { code: 'SUBSCRIPTION_JWT_EXPIRED' } }], undefined],
    ['next', { errors: [{ message: 'no', extensions: { code: 'SUBSCRIPTION_JWT_EXPIRED' } }] }, undefined],
    ['next', { data: null, errors: [{ message: 'no', extensions: { code: 'SUBSCRIPTION_JWT_EXPIRED' } }] }, true],
    ['error', [{ message: 'no', extensions: { code: 'SHUTTING_DOWN' } }], true],
  ])('after %s with %j, mayHaveRun is %s', async (type, payload, mayHaveRun) => {
    const { mutate$, next } = setUp();
    const seen = observe(mutate$('mutation { n }'));
    (await next()).open(protocol).receive(ACK, { id: '1', type, payload });
    expect([seen.error.mayHaveRun, seen.error.retryable]).toEqual([mayHaveRun, !mayHaveRun]);
  });

  it.each(['<html>', '', 'null', '[]', '{"type":"what"}'])('fails on %j, and keeps what came before', async (text) => {
    const { first, socket } = await running({}, protocol);
    socket.receive(event('1', 1), text, event('1', 2));
    expect(first.values).toEqual([{ data: { n: 1 } }]);
    expect(first.error).toMatchObject({
      name: 'TransportProtocolError',
      message: `ws://test/graphql sent an invalid message: ${JSON.stringify(text)}`,
    });
  });

  it.each([null, 5, {}, { data: 5 }])('fails only the operation whose result is %j', async (payload) => {
    const { first, second, socket } = await running({}, protocol);
    socket.receive({ id: '1', type: 'next', payload }, event('2', 2));
    expect(first.error.name).toBe('TransportProtocolError');
    expect(socket.sent.at(-1)).toEqual({ id: '1', type: expect.stringMatching(/stop|complete/) });
    expect(second.values).toEqual([{ data: { n: 2 } }]);
  });
});

describe('close codes', () => {
  it.each([
    ...[1000, 1001, 1005, 1006].map((code) => [code, 'TransportConnectionError', true]),
    ...[1002, 1011, 1012, 1013, 1014, 4403, 4408, 4499, 4504, 4999].map((code) => [code, 'TransportServerError', true]),
    ...[1008, 1009, 4400, 4401, 4406, 4409, 4429, 4500].map((code) => [code, 'TransportServerError', false]),
  ])('%d is a %s, retryable: %s', async (closeCode: number, name, retryable) => {
    const { first, socket } = await running();
    socket.drop(closeCode, 'why');
    const message = `The connection to ws://test/graphql closed with code ${closeCode}: why`;
    expect(first.error).toMatchObject({ name, closeCode, retryable, message });
  });

  it('a mutation that meets a closing socket was never sent, and is retryable', async () => {
    const { socket, mutate$, next } = await running();
    socket.readyState = 2;
    const seen = observe(mutate$('mutation { n }'));
    (await next()).drop(1001);
    expect(seen.error.retryable).toBe(true);
  });
});

describe('one operation harms no other', () => {
  it('when its subscriber, its teardown or its onStart throws', async () => {
    const reported = [];
    config.onUnhandledError = (error) => reported.push(error);
    const boom = () => {
      throw new Error('boom');
    };
    const { subscribe$, next } = setUp();
    subscribe$(DOC).subscribe({ next: boom, error: boom });
    subscribe$(DOC)
      .pipe(finalize(boom))
      .subscribe({ error: () => undefined });
    const failedStart = observe(subscribe$(DOC, { onStart: boom }));
    const healthy = observe(subscribe$(DOC));
    const socket = (await next()).open().receive(ACK, event('1', 1), event('4', 4));
    expect(socket.sent).toContainEqual({ id: '3', type: 'complete' });
    socket.drop();
    expect(failedStart.error.message).toBe('boom');
    expect(healthy).toMatchObject({ values: [{ data: { n: 4 } }], error: { closeCode: 1006 } });
    await until(() => reported.length >= 2);
    await new Promise((resolve) => setTimeout(resolve));
  });

  it.each([
    [{ n: 1n }, /BigInt/],
    [{ file: new Blob([]) }, /cannot carry the file at variables.file/],
  ])('when its variables cannot be sent', async (variables, message) => {
    const { subscribe$, second, socket } = await running();
    expect((await collect(subscribe$(DOC, { variables }))).error.message).toMatch(message);
    socket.receive(event('2', 2));
    expect(second.values).toHaveLength(1);
  });
});

describe('a late timer', () => {
  it.each([
    ['pongTimeout', { pingInterval: 1000, pongTimeout: 500 }],
    ['keepAliveTimeout', { keepAliveTimeout: 1500 }],
  ])('lets a message that is already queued meet %s', async (option, options) => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const { first, socket } = await running(options);
    jest.advanceTimersByTime(1499);
    jest.setSystemTime(Date.now() + 60_000);
    jest.advanceTimersByTime(100);
    socket.receive({ type: 'pong' });
    jest.advanceTimersByTime(800);
    expect(first.error).toBeUndefined();
    jest.advanceTimersByTime(5000);
    expect(first.error.message).toContain(option);
  });

  it('does not count the time before a throttled ping was sent', async () => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const { first, socket } = await running();
    jest.setSystemTime(Date.now() + 600_000);
    jest.advanceTimersByTime(29_999);
    expect(socket.sent.at(-1)).toEqual({ type: 'ping' });
    expect(first.error).toBeUndefined();
  });
});

it('ignores the late events of an abandoned socket', async () => {
  const { subscribe$, next, transport } = setUp();
  const seen = observe(subscribe$(DOC).pipe(retry(1)));
  const old = (await next()).open().receive(ACK);
  transport.restart();
  const socket = (await next()).open().receive(ACK);
  old.receive(event('1', 'late'), event('2', 'late')).drop();
  socket.receive(event('2', 2));
  expect(seen).toMatchObject({ values: [{ data: { n: 2 } }], error: undefined });
});

it('shows every watcher the same states when one of them calls close()', async () => {
  const { subscribe$, next, transport, sockets } = setUp();
  transport.state$.subscribe(({ status }) => status === 'connected' && transport.close());
  const states = observe(transport.state$);
  const seen = observe(subscribe$(DOC));
  (await next()).open().receive(ACK);
  expect(states.values.map(({ status }) => status)).toEqual(['idle', 'connecting', 'connected', 'closed']);
  expect(seen.error.name).toBe('TransportClosedError');
  expect(sockets).toMatchObject([{ abandoned: true, sent: [{ type: 'connection_init' }] }]);
  expect(observe(transport.state$)).toMatchObject({ values: [{ status: 'closed' }], completed: true });
});

it('sends the variables as they were when the subscriber came', async () => {
  const { subscribe$, next } = setUp();
  const variables = { n: 1 };
  observe(subscribe$(DOC, { variables }));
  variables.n = 2;
  expect((await next()).open().receive(ACK).sent[1].payload.variables).toEqual({ n: 1 });
});

describe('options', () => {
  it('json codes parameters, variables and results', async () => {
    const json = {
      stringify: (value) => JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? `${each}n` : each)),
      parse: (text) => JSON.parse(text, (_, each) => (/^\d+n$/.test(each) ? BigInt(each.slice(0, -1)) : each)),
    };
    const { subscribe$, next } = setUp({ json, connectionParams: { user: 1n } });
    const seen = observe(subscribe$(DOC, { variables: { n: 2n } }).pipe(take(1)));
    const socket = (await next()).open().receive(ACK, event('1', '3n'));
    expect(socket.sent).toMatchObject([{ payload: { user: '1n' } }, { payload: { variables: { n: '2n' } } }, {}]);
    expect(seen.values[0].data.n === 3n).toBe(true);
  });

  it('maxMessageSize counts bytes', async () => {
    const fits = event('1', 'é'.repeat(50));
    const maxMessageSize = Buffer.byteLength(JSON.stringify(fits));
    const { first, socket } = await running({ maxMessageSize });
    socket.receive(fits, event('1', 'é'.repeat(50) + '.'));
    expect(first.values).toHaveLength(1);
    expect(first.error).toMatchObject({ name: 'TransportProtocolError', retryable: false });
    expect(first.error.message).toContain(`maxMessageSize (${maxMessageSize} bytes)`);
  });

  it('an error of connectionParams is passed on, and opens no socket', async () => {
    const failure = new Error('signed out');
    const { subscribe$, sockets } = setUp({ connectionParams: () => Promise.reject(failure) });
    expect((await collect(subscribe$(DOC))).error).toBe(failure);
    expect(sockets).toEqual([]);
  });

  it.each([
    [{ url: undefined }, /url/],
    [{ subprotocols: [] }, /subprotocols/],
    [{ subprotocols: ['mqtt'] }, /subprotocols/],
    [{ pingInterval: -1 }, /pingInterval/],
    [{ closeDelay: '5' }, /closeDelay/],
  ])('refuses %j', (options, message) => {
    expect(() => setUp(options)).toThrow(message);
  });
});

describe('in a browser', () => {
  const original = globalThis.WebSocket;
  afterEach(() => (globalThis.WebSocket = original));

  it('uses the global WebSocket', async () => {
    const { webSocket, next } = fakeSockets();
    globalThis.WebSocket = jest.fn(webSocket) as never;
    const { subscribe$ } = setUp({ webSocket: defaultWebSocket, headers: { unset: undefined } });
    const seen = observe(subscribe$(DOC));
    (await next()).open().receive(ACK, event('1', 1));
    expect(seen.values).toEqual([{ data: { n: 1 } }]);
  });

  it('refuses headers', async () => {
    const { subscribe$ } = setUp({ webSocket: defaultWebSocket, headers: { authorization: 'secret' } });
    expect((await collect(subscribe$(DOC))).error.message).toBe(
      'A browser cannot send WebSocket headers; use connectionParams',
    );
  });

  it('does not quote a URL that the platform refuses', async () => {
    globalThis.WebSocket = jest.fn((url) => {
      throw new SyntaxError(`The URL ${url} is invalid`);
    }) as never;
    const { error } = await collect(setUp({ webSocket: defaultWebSocket }).subscribe$(DOC));
    expect(error.message).toBe('Cannot open a WebSocket to ws://test/graphql: SyntaxError');
    expect(error.cause).toBeUndefined();
  });
});

describe('a socket that the server ends over one request', () => {
  const retryables = (...all) => all.map(({ error }) => error.retryable);

  it.each([4400, 4500])('with code %d is final only for a document with a syntax error', async (code) => {
    const { query$, next } = setUp();
    const all = [DOC, '{ n(a) }', '{ n }'].map((document) => observe(query$(document)));
    (await next()).open().receive(ACK).drop(code, 'Internal server error');
    expect(retryables(...all)).toEqual([true, false, true]);
  });

  it.each([
    ['code 1009', (socket) => socket.drop(1009)],
    ['code 4500', (socket) => socket.drop(4500)],
    ['an error with no id', (socket) => socket.receive({ type: 'error', payload: 'no' })],
  ])('with %s is otherwise final only for what was sent last, and has had no answer', async (_, end) => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const { first, subscribe$, next, socket } = await running();
    jest.advanceTimersByTime(1);
    const [answered, last] = [observe(subscribe$(DOC)), observe(subscribe$(DOC))];
    (await next()).receive(event('3', 1));
    end(socket);
    expect(retryables(first, answered, last)).toEqual([true, true, false]);
  });

  it('suspects no subscription that has been quiet for long', async () => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const { first, socket } = await running();
    jest.advanceTimersByTime(10_001);
    socket.drop(4500);
    expect(first.error.retryable).toBe(true);
  });

  it('suspects no request if the reason is the credentials', async () => {
    const { first, socket } = await running();
    socket.drop(4500, 'jwt expired');
    expect(first.error).toMatchObject({ retryable: true, needsCredentials: true });
  });
});

describe('binary messages', () => {
  const bytesOf = (n: unknown) => new TextEncoder().encode(JSON.stringify(event('1', n)));

  it('come in order with text, whatever their type, and ahead of the close', async () => {
    const { first, socket } = await running();
    const forms = [new Blob([bytesOf('é')]), JSON.stringify(event('1', 2)), bytesOf(3).buffer, Buffer.from(bytesOf(4))];
    for (const data of forms) socket.onmessage({ data });
    socket.drop(1001);
    await first.done;
    expect(first.values.map(({ data }) => data.n)).toEqual(['é', 2, 3, 4]);
    expect(first.error.closeCode).toBe(1001);
  });

  it('fail if they are not UTF-8', async () => {
    const { first, socket } = await running();
    socket.onmessage({ data: bytesOf('x').map((byte) => (byte === 'x'.charCodeAt(0) ? 0xff : byte)) });
    expect(first.error).toMatchObject({ name: 'TransportProtocolError', message: expect.stringContaining('UTF-8') });
  });
});

describe('the redactor', () => {
  const SECRETS = ['in-the-url', 'in-a-header', 'in-the-params', 'in-an-extension', 'in-a-cookie-1'];
  const ECHO = `Bad ${SECRETS.join(' ')} here`;

  it.each([
    ['a close reason', (socket) => socket.drop(1011, ECHO)],
    ['a close reason after the end', (socket) => socket.receive({ id: '2', type: 'complete' }).drop(1011, ECHO)],
    ['a connection_error', (socket) => socket.receive({ type: 'connection_error', payload: ECHO })],
    ['an invalid message', (socket) => socket.receive(ECHO)],
    ['a result that is none', (socket) => socket.receive({ id: '1', type: 'next', payload: ECHO })],
  ])('takes every credential out of %s', async (_, answer) => {
    const [url, header, param, extension, cookie] = SECRETS;
    const { subscribe$, next } = setUp({
      url: `ws://test/graphql?key=${url}`,
      headers: { authorization: `Bearer ${header}` },
      connectionParams: { users: [{ password: param }] },
    });
    const seen = observe(subscribe$(DOC));
    observe(subscribe$(DOC, { extensions: { token: extension } }));
    const socket = Object.assign(await next(), { [ALSO_SENT]: { cookie: `id=${cookie}` } });
    answer(socket.open().receive(ACK));
    expect(seen.error.message).toContain('Bad … … … … … here');
  });
});

it('sends on after an unrelated action of asapScheduler has thrown', async () => {
  const { subscribe$, next } = setUp();
  asapScheduler.schedule(() => {
    throw new Error('unrelated');
  });
  observe(subscribe$(DOC));
  expect(() => asapScheduler.flush()).toThrow('unrelated');
  expect((await next()).open().receive(ACK).sent).toHaveLength(2);
});

it('leaves a Map in the variables to a custom json', async () => {
  const stringify = (value) => JSON.stringify(value, (_, each) => (each instanceof Map ? [...each] : each));
  const variables = { m: new Map([['a', 1]]) };
  expect((await collect(setUp().subscribe$(DOC, { variables }))).error.message).toContain('Map at variables.m');
  const { subscribe$, next } = setUp({ json: { stringify, parse: JSON.parse } });
  observe(subscribe$(DOC, { variables }));
  expect((await next()).open().receive(ACK).sent[1].payload.variables).toEqual({ m: [['a', 1]] });
});

it('does not send a renewed request that an onStart makes over the old socket', async () => {
  const { subscribe$, transport, next, sockets } = setUp();
  const onStart = () => observe(transport({ kind: 'query', query: '{ n }', credentialsRenewedAt: Date.now() }));
  observe(subscribe$(DOC, { onStart }));
  (await next()).open().receive(ACK);
  (await next()).open().receive(ACK);
  expect(sockets.map(({ sent }) => sent.slice(1).map(({ id }) => id))).toEqual([['1'], ['2']]);
});

describe("an error of the platform's socket", () => {
  it('is not live time for as long as a ping frame may have gone unanswered', async () => {
    jest.useFakeTimers({ doNotFake: ['setImmediate'] });
    const { first, socket } = await running({}, 'graphql-ws');
    jest.advanceTimersByTime(45_000);
    socket.onerror({ error: new TransportTimeoutError('No answer', { limit: 20_000 }) });
    expect(first.error.liveFor).toBe(5000);
  });
});
