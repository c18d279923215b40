import type { JsonCodec } from '../core/options.js';
import type { HeaderMap, Transport } from '../core/request.js';
import type { NodeNetwork } from '../platform/node/index.js';
import { actionCableTransport } from '../transports/actioncable/action-cable-transport.js';
import { appSyncTransport } from '../transports/appsync/appsync-transport.js';
import { apiKeyAuth, tokenAuth } from '../transports/appsync/auth.js';
import { httpTransport } from '../transports/http/http-transport.js';
import { sseTransport } from '../transports/http/sse-transport.js';
import { phoenixTransport } from '../transports/phoenix/phoenix-transport.js';
import { webSocketTransport } from '../transports/socket/web-socket-transport.js';
import type { Credentials } from './input/credentials.js';
import type { Endpoint } from './input/endpoint.js';

/** What a command line says about the connection. */
export interface Settings extends Credentials, NodeNetwork {
  readonly url: string;
  readonly headers: HeaderMap;
  readonly json: JsonCodec;
  /** ActionCable's channel. */
  readonly channel?: string;
  readonly timeout?: number;
  readonly idleTimeout?: number;
}

/** The transport that `--transport` names. It holds a socket only while an operation runs. */
export function createTransport(name: Endpoint['transport'], settings: Settings): Transport {
  const { url, headers, json, fetch, webSocket, timeout, idleTimeout } = settings;
  const { connectionParams, apiKey, token, authIn } = settings;
  const http = { url, headers, json, fetch, timeout, idleTimeout };
  const socket = { url, headers, json, webSocket, ackTimeout: timeout, keepAliveTimeout: idleTimeout, closeDelay: 0 };

  switch (name) {
    case 'http':
      return httpTransport(http);
    case 'sse':
      return sseTransport(http);
    case 'ws':
      return webSocketTransport({ ...socket, connectionParams });
    case 'graphql-transport-ws':
    case 'graphql-ws':
      return webSocketTransport({ ...socket, connectionParams, subprotocols: [name] });
    case 'phoenix':
      return phoenixTransport({ ...socket, params: connectionParams, authToken: token });
    case 'actioncable':
      return actionCableTransport({ ...socket, channel: settings.channel });
    case 'appsync': {
      const auth = apiKey ? apiKeyAuth(apiKey) : tokenAuth(token ?? '');
      return appSyncTransport({ ...socket, fetch, timeout, auth, authIn });
    }
  }
}
