import { loadUndici } from '#undici';
import { resolveUrl, toSocketUrl } from '../location.js';
import type { WebSocketFactory } from '../types.js';
import { createSocketAgent, nodeAlwaysTunnels } from './agents.js';
import { hasMockedWebSocket } from './emulated-dom.js';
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

/**
 * undici's WebSocket: Node 20 has none of its own, and that of later versions can send no ping frame. A test's mock goes
 * first, unless there are headers, which a page's socket cannot send.
 */
export const defaultWebSocket: WebSocketFactory = (url, protocols, headers, limit) =>
  hasMockedWebSocket() && Object.keys(headers).length === 0
    ? new WebSocket(toSocketUrl(url), protocols)
    : undiciWebSocket(() => routeTo(toSocketUrl(url)))(url, protocols, headers, limit);

/** The `Origin` that a page on the server's own site would send. Node sends none by itself. */
export function originHeaderFor(url: string): Record<string, string> {
  const origin = hasMockedWebSocket() ? undefined : resolveUrl(url)?.origin;
  return origin ? { origin: origin.replace(/^ws/, 'http') } : {};
}
