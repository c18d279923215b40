import { createClient, httpTransport, sseTransport, webSocketTransport } from 'rxgql';
import { firstValueFrom } from 'rxjs';
import { scenarios } from './scenarios.js';
import { startScenarioServer } from './server.js';
import { watch } from './watch.js';

let server;
beforeAll(async () => (server = await startScenarioServer()));
afterAll(() => server.close());

describe.each([
  ['multipart', () => httpTransport({ url: server.url })],
  ['server-sent events', () => sseTransport({ url: server.url })],
  ['a socket', () => webSocketTransport({ url: server.socketUrl })],
])('over %s', (_, connect) => {
  it.each(scenarios)('$name', (scenario) => scenario.run({ connect, restart: server.restart }), 60_000);
});

// The browsers run the scenarios side by side, each against a server of its own, and all those servers share a process.
it('a server does not count the subscriptions of another in its process', async () => {
  const other = await startScenarioServer();
  const [busy, idle] = [other, server].map(({ url }) => createClient({ transport: httpTransport({ url }) }));
  const held = watch(busy.subscribe$('subscription { count(to: 1, hold: true) }'));
  try {
    await held.received(1);
    expect(await firstValueFrom(busy.query$('{ running }'))).toEqual({ data: { running: 1 } });
    expect(await firstValueFrom(idle.query$('{ running }'))).toEqual({ data: { running: 0 } });
  } finally {
    held.unsubscribe();
    await other.close();
  }
});
