import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json, text } from 'node:stream/consumers';
import { buildSchema, execute, getOperationAST, parse, subscribe, validate } from 'graphql';
import { CloseCode } from 'graphql-ws';
import { useServer } from 'graphql-ws/use/ws';
import sirv from 'sirv';
import { WebSocketServer } from 'ws';
import { reqHandler as renderPage } from '../dist/server/server.mjs';
import { createAirport } from './airport.mjs';
import { createTokens } from './tokens.mjs';

const schema = buildSchema(readFileSync(join(import.meta.dirname, 'schema.graphql'), 'utf8'));
schema.getType('Flight').getFields().starred.resolve = ({ code }, _, { stars }) => stars.has(code);
const serveFile = sirv(join(import.meta.dirname, '../dist/browser'), { dev: true });

const EXPIRED = { errors: [{ message: 'The token has expired', extensions: { code: 'SUBSCRIPTION_JWT_EXPIRED' } }] };

async function run({ query, variables, operationName }, rootValue, contextValue) {
  const document = parse(query);
  const errors = validate(schema, document);
  if (errors.length) return { errors };
  const isSubscription = getOperationAST(document, operationName)?.operation === 'subscription';
  const args = { schema, document, operationName, variableValues: variables, rootValue, contextValue };
  return isSubscription ? subscribe(args) : execute(args);
}

const writeJson = (response, status, body) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));

/** Writes a subscription as Apollo Router does: a part for each result, `{}` as a heartbeat, and an error at expiry. */
async function writeMultipart(response, results, expiry) {
  const write = (text) => response.writableEnded || response.write(text);
  const part = (body) => write(`\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(body)}\r\n--graphql`);
  const heartbeat = setInterval(() => part({}), 5000);
  const stop = () => results.return();
  expiry.addEventListener('abort', stop);
  response.on('close', stop);
  response.writeHead(200, { 'content-type': 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0' });
  write('\r\n--graphql');
  part({});
  for await (const payload of results) part({ payload });
  clearInterval(heartbeat);
  if (expiry.aborted) part({ payload: EXPIRED });
  write('--\r\n');
  response.end();
}

/** Serves the app, its tokens at /token, and GraphQL at /graphql over HTTP and WebSocket, on loopback. */
export async function startServer({ port, tokenLifetime }) {
  const airport = createAirport();
  const tokens = createTokens(tokenLifetime);
  const streams = new Set();
  /** The latest operations that were run, for the tests. */
  const operations = [];
  const note = (operation) => operations.push(operation) > 100 && operations.shift();

  const root = {
    airport: 'Marble Field',
    page: ({ after }) => airport.page(after),
    delay: ({ code }) => airport.delay(code),
    flights: ({ concourse }) => airport.flights().filter(({ gate }) => gate.startsWith(concourse ?? '')),
    flight: ({ code }) => airport.flight(code),
    starredCount: (_, { stars }) => stars.size,
    setGate: ({ code, gate }) => airport.setGate(code, gate),
    setStar: ({ code, starred }, { user }) => airport.setStar(user, code, starred),
    flightChanged: airport.changes,
    dropConnections() {
      // A body that ends without its closing delimiter is a lost connection, not a completed subscription.
      for (const response of streams) response.end();
      for (const socket of sockets.clients) socket.terminate();
      return true;
    },
  };

  const contextOf = ({ user }) => ({ user, stars: airport.starsOf(user) });

  async function answer(request, response) {
    const session = tokens.check(request.headers.authorization);
    if (!session) return writeJson(response, 401, { errors: [{ message: 'The token is not valid' }] });
    const result = await json(request)
      .then((params) => {
        note(params.operationName);
        return run(params, root, contextOf(session));
      })
      .catch(({ message }) => ({ errors: [{ message }] }));
    if (!(Symbol.asyncIterator in result)) return writeJson(response, 200, result);
    if (response.destroyed) return result.return();
    streams.add(response);
    await writeMultipart(response, result, session.expiry.signal);
    streams.delete(response);
  }

  const server = createServer((request, response) => {
    if (request.url === '/graphql') answer(request, response);
    else if (request.url === '/token')
      text(request).then(
        (user) => response.end(tokens.issue(user)),
        () => response.destroy(),
      );
    else serveFile(request, response, () => renderPage(request, response));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  const sockets = new WebSocketServer({ server, path: '/graphql' });
  const onConnect = ({ connectionParams, extra }) => {
    extra.session = tokens.check(connectionParams?.authorization);
    const close = () => extra.socket.close(CloseCode.Forbidden, 'The token has expired');
    extra.session?.expiry.signal.addEventListener('abort', close);
    return !!extra.session;
  };
  const context = ({ extra }) => contextOf(extra.session);
  const onSubscribe = (_context, _id, { operationName }) => void note(operationName);
  useServer(
    { schema, roots: { query: root, mutation: root, subscription: root }, context, onConnect, onSubscribe },
    sockets,
  );

  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    airport,
    tokens,
    operations,
    connections: () => ({ multipart: streams.size, websocket: sockets.clients.size }),
    close() {
      root.dropConnections();
      server.close();
      server.closeAllConnections();
    },
  };
}
