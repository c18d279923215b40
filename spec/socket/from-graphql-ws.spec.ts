import { createClient as createWsClient } from 'graphql-ws';
import { createClient, fromGraphQLWs } from 'rxgql';
import { BehaviorSubject } from 'rxjs';
import { WebSocket } from 'ws';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { collect, observe, until } from '../support/observe.js';
import { closingAfterEach } from '../support/closing.js';

const own = closingAfterEach();
const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';

async function setUp(clientOptions = {}, serverOptions = {}) {
  const server = own(await startGraphQLWs(serverOptions));
  const ws = createWsClient({ url: server.url, webSocketImpl: WebSocket, retryWait: async () => {}, ...clientOptions });
  own({ close: () => Promise.resolve(ws.dispose()).catch(() => undefined) });
  return { server, ws, ...createClient({ transport: fromGraphQLWs(ws) }) };
}

it.each([1000, 1012])('keeps the client from sending a mutation again after code %d', async (closeCode) => {
  const { server, mutate$, query$ } = await setUp();
  const seen = observe(mutate$('mutation { add(ms: 500) }'));
  await until(() => server.stats.mutations);
  server.wss.clients.forEach((socket) => socket.close(closeCode));
  await seen.done;
  expect(seen.error).toMatchObject({ closeCode, retryable: false });
  expect((await collect(query$('mutation { add }'))).values).toEqual([{ data: { add: 2 } }]);
});

it('keeps a client that retries everything from sending a mutation again after a bad message', async () => {
  const { server, mutate$, query$ } = await setUp({ shouldRetry: () => true });
  const seen = observe(mutate$('mutation { add(ms: 500) }'));
  await until(() => server.stats.mutations);
  server.wss.clients.forEach((socket) => socket.send('{"type":"what"}'));
  await seen.done;
  expect(seen.error.message).toContain('what');
  await until(() => server.wss.clients.size === 0);
  expect((await collect(query$('mutation { add }'))).values).toEqual([{ data: { add: 2 } }]);
});

it('lets the client try again for an operation that was not sent', async () => {
  let attempts = 0;
  const { mutate$ } = await setUp({}, { onConnect: () => ++attempts > 1 });
  expect((await collect(mutate$('mutation { add }'))).values).toEqual([{ data: { add: 1 } }]);
});

it('reports a refusal with its close code', async () => {
  const { mutate$ } = await setUp({ retryAttempts: 0 }, { onConnect: () => false });
  const { error } = await collect(mutate$('mutation { add }'));
  expect(error).toMatchObject({ name: 'TransportServerError', closeCode: 4403, retryable: true });
});

it('reports a refused port as a retryable error', async () => {
  const { server, query$ } = await setUp();
  await server.close();
  const { error } = await collect(query$('{ hello }'));
  expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
  expect(error.message).toContain('ECONNREFUSED');
});

it('does not complete a subscription when the client is disposed', async () => {
  const { ws, subscribe$ } = await setUp();
  const seen = observe(subscribe$(HELD));
  await until(() => seen.values.length);
  await ws.dispose();
  await seen.done;
  expect(seen).toMatchObject({ completed: false, error: { closeCode: 1000 } });
});

it('fails a query that the server completes with no result', async () => {
  const { query$ } = await setUp({}, { execute: async function* () {} });
  expect((await collect(query$('{ hello }'))).error.message).toBe('The server ended the query without a result');
});

it('fails only the document with a syntax error for good', async () => {
  const log = jest.spyOn(console, 'error').mockImplementation(() => undefined);
  own({ close: () => log.mockRestore() });
  const { subscribe$, query$ } = await setUp();
  const quiet$ = subscribe$('subscription { tick(upTo: 0, hold: true) { id } }');
  const [quiet, malformed] = await Promise.all([collect(quiet$), collect(query$('{ hello(name) }'))]);
  expect(quiet.error).toMatchObject({ closeCode: 4500, retryable: true });
  expect(malformed.error).toMatchObject({ closeCode: 4500, retryable: false });
});

it("fails with a gateway's announcement, in place of completing", async () => {
  const errors = [{ message: 'reloading', extensions: { code: 'SCHEMA_RELOAD' } }];
  const { subscribe$ } = await setUp({}, { onNext: () => ({ errors }) });
  expect(await collect(subscribe$(HELD))).toMatchObject({ values: [], error: { retryable: true, errors } });
});

it('completes a query at its result, and cancels it on the server', async () => {
  const received = [];
  const execute = async function* () {
    yield { data: { hello: 'early' } };
    await new Promise(() => undefined);
  };
  const { server, query$ } = await setUp({}, { execute });
  server.wss.on('connection', (socket) => socket.on('message', (text) => received.push(JSON.parse(String(text)).type)));
  expect(await collect(query$('{ hello }'))).toEqual({ values: [{ data: { hello: 'early' } }], completed: true });
  await until(() => received.includes('complete'));
});

it('tells how far each attempt got, and keeps its extensions out of a close reason', async () => {
  const { server, subscribe$, mutate$ } = await setUp();
  const subscription = observe(subscribe$(HELD));
  const mutation = observe(mutate$('mutation { add(ms: 500) }', { extensions: { token: 'made-up-secret' } }));
  await until(() => server.stats.mutations && subscription.values.length);
  server.wss.clients.forEach((socket) => socket.close(4403, 'No made-up-secret'));
  await Promise.all([subscription.done, mutation.done]);
  expect(subscription.error).toMatchObject({ needsCredentials: true, message: expect.stringMatching(/: No …$/) });
  expect(mutation.error).toMatchObject({ mayHaveRun: true, liveFor: 0 });
});

it('passes on an error of connectionParams unchanged', async () => {
  const thrown = new Error('signed out');
  const { query$ } = await setUp({ connectionParams: () => Promise.reject(thrown) });
  expect((await collect(query$('{ hello }'))).error).toBe(thrown);
});

it("does not upset the client's count of operations when a result and its complete come together", async () => {
  const { server, subscribe$, query$ } = await setUp();
  const held = observe(subscribe$(HELD));
  await until(() => held.values.length);
  for (let round = 0; round < 3; round++) await collect(query$('{ hello }'));
  expect([held.error, server.upgrades.length]).toEqual([undefined, 1]);
  held.unsubscribe();
  await until(() => server.wss.clients.size === 0);
});

describe('at a change of user', () => {
  async function signedIn(clientOptions = {}) {
    const user$ = new BehaviorSubject('ada');
    const senders = [];
    const onSubscribe = ({ connectionParams }) => void senders.push(connectionParams.user);
    const { ws, server } = await setUp(
      { connectionParams: () => ({ user: user$.value }), ...clientOptions },
      { onSubscribe },
    );
    return { ...createClient({ transport: fromGraphQLWs(ws), user$ }), user$, senders, server };
  }

  it("answers the old user's mutation, and then sends the next user's over a new socket", async () => {
    const { user$, senders, server, mutate$ } = await signedIn({ lazyCloseTimeout: 60_000 });
    const adas = collect(mutate$('mutation { add(ms: 50) }'));
    await until(() => server.stats.mutations);
    user$.next('ben');
    const outcomes = await Promise.all([adas, collect(mutate$('mutation { add }'))]);
    expect([outcomes.map(({ values }) => values[0].data.add), senders]).toEqual([
      [1, 2],
      ['ada', 'ben'],
    ]);
  });

  it('does not send a mutation that was waiting for the socket', async () => {
    const { user$, senders, mutate$ } = await signedIn();
    const adas = collect(mutate$('mutation { add }'));
    user$.next('ben');
    expect((await adas).error.name).toBe('UserChangedError');
    expect((await collect(mutate$('mutation { add }'))).values).toEqual([{ data: { add: 1 } }]);
    expect(senders).toEqual(['ben']);
  });
});
