import type { Dispatcher } from 'undici';
import { loadUndici } from '#undici';
import type { Fetch, WebSocketFactory } from '../types.js';
import { createHttpAgent, createSocketAgent, proxyLogins } from './agents.js';
import { addCookies, cookieHeader, jarInterceptors } from './cookies.js';
import { nodeFetch } from './fetch.js';
import { checkNetworkOptions, type NodeNetworkOptions } from './network-options.js';
import type { Route } from './route.js';
import { noticingDrops } from './runtime-fetch.js';
import { cancellableTunnels } from './tunnels.js';
import { undiciWebSocket } from './web-socket.js';

/** Spread this into the options of any transport. */
export interface NodeNetwork {
  readonly fetch: Fetch;
  readonly webSocket: WebSocketFactory;
}

/**
 * Makes a `fetch` and a WebSocket factory with their own TLS settings, cookies and proxy.
 *
 * @example
 * httpTransport({ url, ...nodeNetwork({ tls: { ca: readFileSync('ca.pem') } }) });
 */
export function nodeNetwork(options: NodeNetworkOptions = {}): NodeNetwork {
  checkNetworkOptions(options);
  // Fixed cookies go on the request and not on the dispatcher, so that a redirect to another origin drops them.
  const cookies = cookieHeader(options.cookies ?? {});
  const jarInterceptor = options.cookieJar && jarInterceptors(options.cookieJar);
  const logins = proxyLogins(options);
  const tunnels = cancellableTunnels();

  const routeOver = (agent: Dispatcher) => (): Route => {
    const alsoSent: unknown[] = [{ cookie: cookies }, logins];
    const interceptor = jarInterceptor?.((cookie) => alsoSent.push({ cookie }));
    return { dispatcher: interceptor ? agent.compose(interceptor) : agent, alsoSent, noteRequest: tunnels.noteRequest };
  };

  // undici's own `fetch`, since the global one accepts only the dispatchers of some versions.
  const undiciFetch = noticingDrops(loadUndici().fetch as unknown as Fetch);
  const fetch = nodeFetch(undiciFetch, routeOver(createHttpAgent(options, tunnels)));
  const webSocket = undiciWebSocket(routeOver(createSocketAgent(options, tunnels)), options.framePingInterval);

  return {
    fetch: (url, init) => fetch(url, { ...init, headers: addCookies(init.headers, cookies) }),
    webSocket: (url, protocols, headers, limit) => webSocket(url, protocols, addCookies(headers, cookies), limit),
  };
}
