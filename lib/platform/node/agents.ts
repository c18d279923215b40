// The undici agents of a `nodeNetwork`: direct, through its `proxy`, or through the environment's.
import type { Dispatcher } from 'undici';
import { loadUndici } from '#undici';
import { environmentProxyLogins, usesEnvironmentProxy } from './global-dispatcher.js';
import type { NodeNetworkOptions } from './network-options.js';
import { basicAuthorizationOf, loginsOf } from './route.js';
import type { Tunnels } from './tunnels.js';
import { watchResponse } from './watch-response.js';

/** From this version of undici on, Node's own `fetch` sends a proxy its http:// requests without `CONNECT`. */
const FIRST_FORWARDING_VERSION = 8;

export const nodeAlwaysTunnels = (): boolean => parseInt(process.versions.undici ?? '') < FIRST_FORWARDING_VERSION;

interface Traffic {
  readonly allowH2: boolean;
  /** Whether the environment's proxy is asked to `CONNECT` even where there is no TLS. */
  readonly alwaysTunnels: boolean;
  readonly tunnels?: Tunnels;
}

function createAgent({ tls, proxy }: NodeNetworkOptions, { allowH2, alwaysTunnels, tunnels }: Traffic): Dispatcher {
  const { Agent, EnvHttpProxyAgent, ProxyAgent } = loadUndici();
  const serverTls = { ...(tls as object), allowH2 };
  // A proxy is held to the same authorities as the server, but is not shown the client certificate.
  const proxyTls = { ca: tls?.ca, rejectUnauthorized: tls?.rejectUnauthorized ?? true } as object;
  const proxied = { requestTls: serverTls, proxyTls, allowH2, clientFactory: tunnels?.clientFactory };

  // By itself, undici sends no login that lacks a user or a password.
  if (proxy) return new ProxyAgent({ ...proxied, uri: proxy, token: basicAuthorizationOf(new URL(proxy)) });
  if (!usesEnvironmentProxy()) return new Agent({ connect: serverTls, allowH2 });
  // `connect` is for the hosts in NO_PROXY.
  return new EnvHttpProxyAgent({ ...proxied, connect: serverTls, proxyTunnel: alwaysTunnels });
}

/**
 * Replaces an agent once a request on it has failed or been cancelled. Over HTTP/2 that ends the stream alone, and
 * undici would send every retry down the same connection, even a dead one. Requests in flight finish on the old agent.
 */
function renewingAgent(createAgent: () => Dispatcher): Dispatcher {
  let current = createAgent();

  return current.compose(() => (options, handler) => {
    const agent = current;
    const onFailure = (): void => {
      if (agent !== current) return;
      current = createAgent();
      agent.close().catch(() => undefined);
    };
    return agent.dispatch(options, watchResponse(handler, { onFailure }));
  });
}

export function createHttpAgent(options: NodeNetworkOptions, tunnels: Tunnels): Dispatcher {
  const { http2 = false } = options;
  const create = (): Dispatcher =>
    createAgent(options, { allowH2: http2, alwaysTunnels: nodeAlwaysTunnels(), tunnels });
  return http2 ? renewingAgent(create) : create();
}

/** undici's WebSocket over HTTP/2 is experimental, and few servers offer it. A proxy must tunnel (RFC 6455, section 4.1). */
export const createSocketAgent = (options: NodeNetworkOptions, tunnels?: Tunnels): Dispatcher =>
  createAgent(options, { allowH2: false, alwaysTunnels: true, tunnels });

/** The logins that these agents send to a proxy, for the redactor. */
export const proxyLogins = ({ proxy }: NodeNetworkOptions): unknown[] =>
  proxy ? loginsOf([proxy]) : environmentProxyLogins();
