import type { Dialect, Wire } from '../dialect.js';
import { typedMessages } from './typed-messages.js';

export const LEGACY_GRAPHQL_WS = 'graphql-ws';

/** The protocol of the `subscriptions-transport-ws` package. It has no ping, and its servers expect a payload. */
export const legacyGraphqlWs = (wire: Wire, params = '{}'): Dialect => ({
  ...typedMessages(wire, params, 'start', 'stop'),
  subprotocol: LEGACY_GRAPHQL_WS,
});
