import { inspect } from 'node:util';
import { Socket } from 'phoenix';
import { createClient, retryWithBackoff } from 'rxgql';
import { phoenixTransport } from 'rxgql/phoenix';
import { WebSocket } from 'ws';
import { startPhoenix } from '../servers/phoenix.js';
import { fakeSockets } from '../socket/fake-socket.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const CONTROL = '__absinthe__:control';
const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';

async function setUp(options = {}, serverOptions = {}) {
  const server = own(await startPhoenix(serverOptions));
  const transport = own(phoenixTransport({ url: server.url, ...options }));
  return { server, transport, ...createClient({ transport }) };
}

function setUpFake(options = {}) {
  const { webSocket, next } = fakeSockets();
  const transport = own(phoenixTransport({ url: 'ws://test/socket', webSocket, ...options }));
  const joined = async () =>
    (await next()).open().receive(['1', '1', CONTROL, 'phx_reply', { status: 'ok', response: {} }]);
  return { next, joined, ...createClient({ transport }) };
}

it('frames its messages as the official client does, and that client understands the stand-in', async () => {
  const params = { token: 'a b&c=d', user: { id: 7 } };
  const heartbeat = (server) => server.frames.find((frame) => frame[3] === 'heartbeat');
  const transcript = ({ frames, upgrades: [{ url, headers }] }) => ({
    search: Object.fromEntries(new URL(url, 'http://server').searchParams),
    protocols: headers['sec-websocket-protocol'].split(/, ?/),
    distinctRefs: new Set(frames.map(([, ref]) => ref)).size === frames.length,
    frames: [...frames.filter((frame) => frame[3] !== 'heartbeat'), heartbeat({ frames })].map(
      ([joinRef, ref, ...rest]) =>
        JSON.stringify([joinRef && joinRef === frames[0][1], typeof ref, ...rest]).replace(/doc:[\w-]+/, 'doc:ID'),
    ),
  });

  const official = own(await startPhoenix());
  const socket = new Socket(official.url, {
    transport: WebSocket,
    params,
    authToken: 'jwt.1',
    heartbeatIntervalMs: 300,
  });
  const events = [];
  const replied = (push) => new Promise<{ subscriptionId }>((resolve) => push.receive('ok', resolve));
  own({ close: () => new Promise((resolve) => socket.disconnect(resolve)) });
  socket.onMessage(({ event, payload }) => event === 'subscription:data' && events.push(payload.result));
  socket.connect();
  const channel = socket.channel(CONTROL);
  await replied(channel.join());
  const { subscriptionId } = await replied(channel.push('doc', { query: HELD, variables: {} }));
  await until(() => events.length && heartbeat(official));
  await replied(channel.push('unsubscribe', { subscriptionId }));

  const { server, subscribe$ } = await setUp({ params, authToken: 'jwt.1', pingInterval: 50 });
  const seen = observe(subscribe$(HELD));
  await until(() => seen.values.length && heartbeat(server));
  seen.unsubscribe();
  await until(() => !server.stats.running);

  expect(transcript(server)).toEqual(transcript(official));
  expect([seen.values, events]).toEqual(Array(2).fill([{ data: { tick: { id: 1 } } }]));
});

it('rejoins after phx_error, with params read anew', async () => {
  let token = 0;
  const { server, subscribe$ } = await setUp({ params: async () => ({ token: ++token }) });
  const seen = observe(subscribe$(HELD).pipe(retryWithBackoff({ initialDelay: 1 })));
  await until(() => seen.values.length === 1);
  server.crash();
  await until(() => seen.values.length === 2);
  expect(server.upgrades.map(({ url }) => url)).toEqual([1, 2].map((n) => `/socket/websocket?token=${n}&vsn=2.0.0`));
});

it('reports a refusal without the token', async () => {
  const { query$ } = await setUp({ params: { token: 'bad' } });
  const { error } = await collect(query$('{ hello }'));
  expect(error).toMatchObject({ name: 'TransportServerError', status: 403, retryable: false });
  expect(inspect(error)).not.toContain('token=');
});

it('keeps a shared id until its last subscriber has left', async () => {
  const { server, subscribe$ } = await setUp({ closeDelay: Infinity }, { shareIds: true });
  const ticks$ = subscribe$('subscription { tick(upTo: 100000, every: 5) { id } }');
  const [first, second] = [observe(ticks$), observe(ticks$)];
  await until(() => first.values.length && second.values.length);
  first.unsubscribe();
  const count = second.values.length;
  await until(() => second.values.length > count + 5);
  second.unsubscribe();
  await until(() => !server.stats.running);
  expect(server.stats.started).toBe(1);
  const ids = second.values.map(({ data }) => data.tick['id']);
  expect(ids).toEqual(ids.map((_, index) => ids[0] + index));
});

it('sends only the chosen operation and its fragments', async () => {
  const { server, query$ } = await setUp();
  const wanted = [
    'query B($t: String) { ...F }',
    'fragment F on Query { ...G }',
    'fragment G on Query { echo(text: $t) }',
  ];
  const document = ['query A { ...Other }', ...wanted, 'fragment Other on Query { hello }'].join(' # }\n');
  const { values } = await collect(query$(document, { operationName: 'B', variables: { t: '"}' } }));
  expect(values).toEqual([{ data: { echo: '"}' } }]);
  expect(server.frames[1][4]).toEqual({ query: wanted.join('\n\n'), variables: { t: '"}' } });
});

it('leaves a syntax error to the server', async () => {
  const { values } = await collect((await setUp()).query$('{ hello( }'));
  expect(values[0].errors[0].message).toMatch(/Syntax/);
});

it.each([
  ['ws://test/socket/', undefined, 'ws://test/socket/websocket?vsn=2.0.0'],
  ['ws://test/socket/websocket?a=1&vsn=1.0.0#top', { b: 2, c: null }, 'ws://test/socket/websocket?a=1&vsn=2.0.0&b=2'],
  ['/socket', { tags: ['a', true] }, '/socket/websocket?tags%5B%5D=a&tags%5B%5D=true&vsn=2.0.0'],
  [
    '/socket',
    { l: [{ a: 1 }, { a: 3 }], m: [[1], [2]] },
    `/socket/websocket?${encodeURI('l[0][a]=1&l[1][a]=3&m[0][]=1&m[1][]=2')}&vsn=2.0.0`,
  ],
])('makes the URL of %s with %j', async (url, params, expected) => {
  const { query$, next } = setUpFake({ url, params });
  observe(query$('{ n }'));
  expect(await next()).toMatchObject({ url: expected, protocols: [] });
});

it('refuses an authToken that no subprotocol can hold', async () => {
  const { error } = await collect(setUpFake({ authToken: 'ab?' }).query$('{ n }'));
  expect(error.message).toBe('This authToken cannot travel as a subprotocol; send it in params');
});

it.each([
  [{ errors: [{ message: 'no' }], extensions: { a: 1 } }, { extensions: { a: 1 } }],
  [{ error: 'no' }, {}],
  ['no', {}],
])('emits the refusal %j as a value', async (response, rest) => {
  const { subscribe$, joined } = setUpFake();
  const seen = observe(subscribe$('subscription { n }'));
  (await joined()).receive(['1', '2', CONTROL, 'phx_reply', { status: 'error', response }]);
  expect(seen).toMatchObject({ values: [{ errors: [{ message: 'no' }], ...rest }], completed: true });
});

it.each([
  [['1', '1', CONTROL, 'phx_error', {}], 'TransportServerError', true],
  [['1', '1', CONTROL, 'phx_close', {}], 'TransportConnectionError', true],
  [
    ['1', '2', CONTROL, 'phx_reply', { status: 'error', response: { reason: 'unmatched topic' } }],
    'TransportConnectionError',
    true,
  ],
  [{ topic: CONTROL, event: 'phx_reply', payload: {}, ref: '2' }, 'TransportProtocolError', false],
  [[null, null, CONTROL, 'subscription:data', { result: { data: {} } }], 'TransportProtocolError', false],
  [['1', null, CONTROL, 'phx_reply', { status: 'ok', response: {} }], 'TransportProtocolError', false],
])('fails on %j', async (frame, name, retryable) => {
  const { subscribe$, mutate$, joined } = setUpFake();
  const [subscription, mutation] = [observe(subscribe$('subscription { n }')), observe(mutate$('mutation { n }'))];
  const socket = (await joined()).receive([null, null, 'room:1', 'phx_error', {}]);
  expect(subscription.error).toBeUndefined();
  socket.receive(frame);
  expect(subscription.error).toMatchObject({ name, retryable });
  expect(mutation.error).toMatchObject({ name, retryable: false });
});

it('keeps the reason for a refused join', async () => {
  const { query$, next } = setUpFake();
  const seen = observe(query$('{ n }'));
  (await next())
    .open()
    .receive(['1', '1', CONTROL, 'phx_reply', { status: 'error', response: { reason: 'unauthorized' } }]);
  expect(seen.error).toMatchObject({
    message: `ws://test/socket/websocket refused to join ${CONTROL}: unauthorized`,
    retryable: false,
  });
});

it.each([
  [new URLSearchParams('token=a'), 'The option params must be plain data'],
  [{ user: { roles: new Set(['a']) } }, 'The option params must be plain data, but user[roles] is not'],
])('refuses params that would be sent as nothing: %p', async (params, message) => {
  expect((await collect(setUpFake({ params }).query$('{ n }'))).error.message).toBe(message);
});

it('keeps params and authToken out of an echo, whether raw or encoded', async () => {
  const { query$, next } = setUpFake({ params: { user: { token: 'in params/1' } }, authToken: 'as.a.subprotocol' });
  const seen = observe(query$('{ n }'));
  const socket = (await next()).open();
  socket.drop(1011, `in params/1, in+params%2F1, as.a.subprotocol, ${socket.protocols[1]}`);
  expect(seen.error.message).toMatch(/: …, …, …, base64url.bearer.phx.…$/);
});
