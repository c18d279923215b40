// The site for the browser tests: the page, a GraphQL endpoint over HTTP and WebSocket, and places to navigate to.
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { routerHandler } from '../servers/router.js';
import { createSchema } from '../servers/schema.js';
import { startSite } from './site.mjs';

/** Long enough for a browser to fail the old page's connections before the new page replaces it. */
const SLOW_PAGE_TIME = 500;

const ROUTES = {
  '/slow-page': (response) => {
    setTimeout(() => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>Elsewhere'), SLOW_PAGE_TIME);
  },
  '/no-content': (response) => response.writeHead(204).end(),
  '/download': (response) => response.writeHead(200, { 'content-disposition': 'attachment; filename=a.bin' }).end('a'),
  '/graphql?unanswered': () => undefined,
  '/graphql?quiet-events': (response) =>
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders(),
  '/graphql?quiet': (response) => {
    response.writeHead(200, { 'content-type': 'multipart/mixed;boundary=graphql' }).flushHeaders();
  },
};

/** `requests` has the method and URL of each request but those for the page. */
export async function startTestServer(script, { tls } = {}) {
  const { schema } = createSchema();
  const graphql = routerHandler(schema);
  const requests = [];
  const handler = (request, response) => {
    const { method, url, headers } = request;
    requests.push(`${method} ${url}`);
    response.setHeader('access-control-allow-origin', headers.origin ?? '*');
    response.setHeader('access-control-allow-credentials', 'true');
    response.setHeader('access-control-allow-headers', 'content-type, accept');
    if (method === 'OPTIONS' || method === 'HEAD') response.writeHead(204).end();
    else if (ROUTES[url]) ROUTES[url](response);
    else graphql(request, response);
  };
  const site = await startSite(script, { handler, tls });
  const upgrades = [];
  const sockets = new WebSocketServer({ server: site.server }).on('connection', (_, { url }) => upgrades.push(url));
  useServer({ schema }, sockets);
  return { ...site, requests, upgrades };
}
