import type { Dialect, Wire } from '../dialect.js';
import { encodeMessage, typedMessages } from './typed-messages.js';

export const GRAPHQL_TRANSPORT_WS = 'graphql-transport-ws';

/** The protocol of the `graphql-ws` package. */
export const graphqlTransportWs = (wire: Wire, params?: string): Dialect => ({
  ...typedMessages(wire, params, 'subscribe', 'complete'),
  subprotocol: GRAPHQL_TRANSPORT_WS,
  ping: () => encodeMessage('ping'),
});
