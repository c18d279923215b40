import { createClient as createWsClient } from 'graphql-ws';
import { createClient, fromGraphQLWs } from 'rxgql';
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
