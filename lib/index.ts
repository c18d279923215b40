export { createClient, type Client, type ClientOptions, type Execute } from './core/client.js';
export {
  GraphQLResultError,
  TransportClosedError,
  TransportConnectionError,
  TransportError,
  TransportProtocolError,
  TransportServerError,
  TransportTimeoutError,
  type TransportErrorOptions,
} from './core/errors.js';
export { gql } from './core/gql.js';
export type { JsonCodec } from './core/json.js';
export type { Lazy } from './core/lazy.js';
export type {
  GraphQLRequest,
  HeaderMap,
  HeadersOption,
  Middleware,
  OperationKind,
  RequestOptions,
  Transport,
  UploadProgress,
} from './core/request.js';
export type { GraphQLResult } from './core/result.js';
export { isSubscription, split } from './core/split.js';

export { resumable } from './operators/resumable.js';
export { retryWithBackoff, type BackoffOptions } from './operators/retry-with-backoff.js';
export { toData } from './operators/to-data.js';

export { httpBatchTransport, type HttpBatchTransportOptions } from './http/batch-transport.js';
export { parseEventStream } from './http/event-stream/parse-event-stream.js';
export { httpTransport } from './http/http-transport.js';
export { dropHeartbeats } from './http/multipart/drop-heartbeats.js';
export { parseJson } from './http/multipart/parse-json.js';
export { parseMultipart } from './http/multipart/parse-multipart.js';
export { splitParts } from './http/multipart/split-parts.js';
export { throwTransportErrors } from './http/multipart/throw-transport-errors.js';
export type { Fetch, HttpOptions, HttpTransportOptions, ResponseHead } from './http/options.js';
export { sseTransport } from './http/sse-transport.js';
export type { DecodeOptions } from './http/stage.js';

export { withPersistedQueries, type PersistedQueryOptions } from './middleware/with-persisted-queries.js';
export { withRetry } from './middleware/with-retry.js';
export { withSharing, type SharingOptions } from './middleware/with-sharing.js';

export { fromGraphQLWs } from './socket/from-graphql-ws.js';
export type { ConnectionState, SocketOptions, SocketTransport } from './socket/options.js';
export { webSocketTransport, type Subprotocol, type WebSocketTransportOptions } from './socket/web-socket-transport.js';
export type { WebSocketFactory, WebSocketLike } from './socket/web-socket.js';
