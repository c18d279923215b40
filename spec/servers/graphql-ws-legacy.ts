import { createServer } from 'node:http';
import { createClient } from 'rxgql';
import { localTransport } from 'rxgql/schema';
import type { Subscription } from 'rxjs';
import { startWebSocketServer } from './graphql-ws.js';
import { routerHandler } from './router.js';
import { createSchema } from './schema.js';

/**
 * A stand-in that speaks the legacy `graphql-ws` subprotocol, or AppSync's variant of it, over the shared schema. It
 * also answers HTTP. `starts` holds the payload of each `start`, and `requests` each HTTP request.
 */
export async function startLegacyWs({ appSync = false } = {}) {
  const { schema, stats } = createSchema();
  const { query$ } = createClient({ transport: localTransport({ schema }) });
  const [starts, requests] = [[], []];
  const http = createServer(routerHandler(schema, { requests }));
  const server = await startWebSocketServer({ handleProtocols: () => 'graphql-ws' }, http);

  server.wss.on('connection', (socket) => {
    const operations = new Map<string, Subscription>();
    socket.on('close', () => operations.forEach((operation) => operation.unsubscribe()));
    socket.on('message', (text) => {
      const { type, id, payload } = JSON.parse(String(text));
      const reply = (type: string, payload?: unknown) => socket.send(JSON.stringify({ type, id, payload }));
      if (type === 'connection_init') reply('connection_ack', appSync ? { connectionTimeoutMs: 300_000 } : undefined);
      if (type === 'stop') {
        operations.get(id)?.unsubscribe();
        reply('complete');
      }
      if (type !== 'start') return;
      starts.push(payload);
      const { query, ...options } = appSync ? JSON.parse(payload.data) : payload;
      const operation = query$(query, { ...options, onStart: () => appSync && reply('start_ack') }).subscribe({
        next: (result) => reply('data' in result ? 'data' : 'error', result),
        complete: () => reply('complete'),
      });
      operations.set(id, operation);
    });
  });
  return { ...server, httpUrl: server.url.replace('ws', 'http'), stats, starts, requests };
}
