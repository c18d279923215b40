export { fromGraphQLWs } from './from-graphql-ws.js';
export type { ConnectionState, SocketOptions, SocketTransport } from './options.js';
export { webSocketTransport, type Subprotocol, type WebSocketTransportOptions } from './web-socket-transport.js';
export type { WebSocketFactory, WebSocketLike } from './web-socket.js';
