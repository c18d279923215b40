import { load } from '../measure.mjs';

const { httpTransport, sseTransport, webSocketTransport } = await load();
const { nodeNetwork } = await load('node');

/** `server` holds the options of server.mjs. */
export const PROTOCOLS = {
  multipart: { create: httpTransport },
  sse: { create: sseTransport },
  'graphql-transport-ws': { subprotocol: 'graphql-transport-ws' },
  'graphql-ws': { subprotocol: 'graphql-ws' },
  'multipart-http2': { create: httpTransport, server: { tls: true } },
  wss: { subprotocol: 'graphql-transport-ws', server: { tls: true, deflate: true } },
};

export const PLAIN = Object.keys(PROTOCOLS).filter((protocol) => !PROTOCOLS[protocol].server);

export const isSocket = (protocol) => 'subprotocol' in PROTOCOLS[protocol];

/** A transport to a loopback port. With `patience`, it gives a silent link up after about that long. */
export function connect(protocol, { port, ca, patience, headers }) {
  const { create, subprotocol } = PROTOCOLS[protocol];
  const url = `${create ? 'http' : 'ws'}${ca ? 's' : ''}://127.0.0.1:${port}/graphql`;
  const network = ca && nodeNetwork({ tls: { ca }, http2: true });
  if (create) return create({ url, ...network, headers, idleTimeout: patience });
  // Each protocol by its own means: the newer one has pings, and the legacy one has keep-alives.
  const watch =
    subprotocol === 'graphql-ws'
      ? { keepAliveTimeout: patience }
      : { pingInterval: patience / 2, pongTimeout: patience };
  const deadlines = patience && { ackTimeout: patience, ...watch };
  return webSocketTransport({ url, ...network, ...deadlines, subprotocols: [subprotocol], closeDelay: 50 });
}
