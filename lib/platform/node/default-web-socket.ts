import { loadUndici } from '#undici';
import type { WebSocketFactory } from '../types.js';
import { createSocketAgent, nodeAlwaysTunnels } from './agents.js';
import { environmentProxyLogins, usesEnvironmentProxy } from './global-dispatcher.js';
import type { Route } from './route.js';
import { undiciWebSocket } from './web-socket.js';

/** Node 26 sends the environment's proxy an upgrade without TLS as a plain request, which many proxies refuse. */
function lacksTunnel(url: string): boolean {
  const hasProxy = Boolean(process.env.http_proxy ?? process.env.HTTP_PROXY);
  return /^(ws|http):/i.test(url) && hasProxy && !nodeAlwaysTunnels() && usesEnvironmentProxy();
}

const routeTo = (url: string): Route => ({
  dispatcher: lacksTunnel(url) ? createSocketAgent({}) : loadUndici().getGlobalDispatcher(),
  alsoSent: environmentProxyLogins(),
});

/** undici's WebSocket: Node 20 has none of its own, and that of later versions can send no ping frame. */
export const defaultWebSocket: WebSocketFactory = (url, ...rest) => undiciWebSocket(() => routeTo(url))(url, ...rest);

/** The `Origin` that a page on the server's own site would send. Node sends none by itself. */
export const originHeaderFor = (url: string): Record<string, string> =>
  URL.canParse(url) ? { origin: new URL(url).origin.replace(/^ws/, 'http') } : {};
