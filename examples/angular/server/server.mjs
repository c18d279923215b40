import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { buildSchema, execute, getOperationAST, parse, subscribe, validate } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import sirv from 'sirv';
import { WebSocketServer } from 'ws';
import { createAirport } from './airport.mjs';

const schema = buildSchema(readFileSync(join(import.meta.dirname, 'schema.graphql'), 'utf8'));

async function run({ query, variables, operationName }, rootValue) {
  const document = parse(query);
  const errors = validate(schema, document);
  if (errors.length) return { errors };
  const isSubscription = getOperationAST(document, operationName)?.operation === 'subscription';
  return (isSubscription ? subscribe : execute)({
    schema,
    document,
    operationName,
    variableValues: variables,
    rootValue,
  });
}

/** Writes a subscription as Apollo Router does: a part for each result, and `{}` as a heartbeat. */
async function writeMultipart(response, results) {
  const write = (text) => response.writableEnded || response.write(text);
  const part = (body) => write(`\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(body)}\r\n--graphql`);
  const heartbeat = setInterval(() => part({}), 5000);
  response.on('close', () => {
    clearInterval(heartbeat);
    results.return();
  });
  response.writeHead(200, { 'content-type': 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0' });
  write('\r\n--graphql');
  part({});
  for await (const payload of results) part({ payload });
  write('--\r\n');
  response.end();
}

/** Serves the built app, and GraphQL at /graphql over HTTP and WebSocket, on loopback. */
export async function startServer({ port, interval }) {
  const airport = createAirport(interval);
  const streams = new Set();
  const root = {
    cursor: airport.cursor,
    flights: airport.flights,
    flightChanged: ({ after }) => airport.changesAfter(after),
    dropConnections() {
      // A body that ends without its closing delimiter is a lost connection, not a completed subscription.
      for (const response of streams) response.end();
      for (const socket of sockets.clients) socket.terminate();
      return true;
    },
  };

  async function answer(request, response) {
    const result = await json(request)
      .then((params) => run(params, root))
      .catch(({ message }) => ({ errors: [{ message }] }));
    if (!(Symbol.asyncIterator in result)) {
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(result));
    } else if (response.destroyed) {
      await result.return();
    } else {
      streams.add(response);
      await writeMultipart(response, result);
      streams.delete(response);
    }
  }

  const serveApp = sirv(join(import.meta.dirname, '../dist/browser'), { dev: true });
  const server = createServer((request, response) =>
    (request.url === '/graphql' ? answer : serveApp)(request, response),
  );
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const sockets = new WebSocketServer({ server, path: '/graphql' });
  useServer({ schema, roots: { query: root, mutation: root, subscription: root } }, sockets);

  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    airport,
    connections: () => ({ multipart: streams.size, websocket: sockets.clients.size }),
    close() {
      airport.close();
      root.dropConnections();
      server.close();
      server.closeAllConnections();
    },
  };
}
