import { createServer, type IncomingMessage, type Server } from 'node:http';
import { createServer as createTlsServer, Server as TlsServer, type ServerOptions as TlsOptions } from 'node:https';
import type { ServerOptions } from 'graphql-ws';
import { useServer, type Extra } from 'graphql-ws/use/ws';
import { WebSocketServer, type ServerOptions as WsOptions } from 'ws';
import { listen } from './listen.js';
import { createSchema } from './schema.js';

/** A bare WebSocket server on loopback. `upgrades` holds the request of each socket that it accepted. */
export async function startWebSocketServer(options: WsOptions = {}, server: Server = createServer()) {
  const wss = new WebSocketServer({ server, ...options });
  const upgrades: IncomingMessage[] = [];
  wss.on('connection', (_, request) => upgrades.push(request));
  const listening = await listen(server);
  const url = listening.url.replace('http', server instanceof TlsServer ? 'wss' : 'ws');
  return { ...listening, url, wss, upgrades };
}

/** The server of the `graphql-ws` package, with the shared schema unless the options give another. */
export async function startGraphQLWs({
  tls,
  ...options
}: ServerOptions<Record<string, unknown>, Extra> & { tls?: TlsOptions } = {}) {
  const { schema, stats } = createSchema();
  const server = await startWebSocketServer({}, tls && createTlsServer(tls));
  useServer({ schema, ...options }, server.wss);
  return { ...server, stats };
}
