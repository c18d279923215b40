// A server for the scenarios that needs only the project's own packages, and lets pages of any origin in. Multipart and
// server-sent events come from the stand-in for Apollo Router, and the socket from the `graphql-ws` package.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { buildSchema, type GraphQLSchema } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { routerHandler } from '../servers/router.js';
import { addResolvers, typeDefs } from '../servers/third-party/common/ws-schema.mjs';
import type { StopSignal } from './scenarios.js';

const GOING_AWAY = 1001;

async function serve(schema: GraphQLSchema, port: number) {
  const handle = routerHandler(schema);
  const server = createServer((request, response) => {
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', '*');
    if (request.method === 'OPTIONS') response.writeHead(204).end();
    else handle(request, response);
  });
  const webSockets = new WebSocketServer({ server });
  useServer({ schema }, webSockets);

  const connections = new Set<Socket>();
  server.on('connection', (socket) => {
    connections.add(socket);
    socket.on('close', () => connections.delete(socket));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  return {
    port: (server.address() as AddressInfo).port,
    async stop(signal: StopSignal) {
      const closed = once(server.close(), 'close');
      if (signal === 'SIGTERM') webSockets.clients.forEach((socket) => socket.close(GOING_AWAY));
      connections.forEach((socket) => socket.destroy());
      await closed;
    },
  };
}

/** Starts the server in this process, on loopback. `restart` serves as a `Target`'s. */
export async function startScenarioServer() {
  const schema = addResolvers(buildSchema(typeDefs));
  let running = await serve(schema, 0);
  const { port } = running;
  return {
    url: `http://127.0.0.1:${port}/graphql`,
    socketUrl: `ws://127.0.0.1:${port}/graphql`,
    async restart(signal: StopSignal) {
      await running.stop(signal);
      running = await serve(schema, port);
    },
    close: () => running.stop('SIGKILL'),
  };
}
