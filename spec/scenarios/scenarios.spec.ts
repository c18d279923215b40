import { httpTransport, sseTransport, webSocketTransport } from 'rxgql';
import { scenarios } from './scenarios.js';
import { startScenarioServer } from './server.js';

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
