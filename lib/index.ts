export { createClient, type Client, type ClientOptions, type Execute } from './client/create-client.js';
export { toData, type ToDataOptions } from './client/to-data.js';
export {
  GraphQLResultError,
  TransportClosedError,
  TransportConnectionError,
  TransportError,
  TransportProtocolError,
  TransportServerError,
  TransportTimeoutError,
  UserChangedError,
  type TransportErrorOptions,
} from './errors/classes.js';
export type { StringDocument } from './core/document.js';
export { gql } from './core/gql.js';
export type { Lazy } from './core/callbacks.js';
export type { JsonCodec } from './core/options.js';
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
export { isSubscription, split } from './transports/split.js';

export { resumable } from './recovery/resumable.js';
export { retryWithBackoff, withRetry, type BackoffOptions } from './recovery/retry.js';
export { withTokenRefresh, type TokenRefreshOptions } from './recovery/with-token-refresh.js';

export { liveState, type LiveSource } from './state/live-state.js';
export { toState, type State } from './state/state.js';
export type { ChangesOptions } from './state/watch-changes.js';

export { httpBatchTransport, type HttpBatchTransportOptions } from './transports/http/batch/batch-transport.js';
export { httpTransport } from './transports/http/http-transport.js';
export { dropHeartbeats } from './transports/http/streams/drop-heartbeats.js';
export { parseJson } from './transports/http/streams/parse-json.js';
export { parseEventStream, parseMultipart } from './transports/http/streams/pipelines.js';
export { splitParts } from './transports/http/streams/split-parts.js';
export { throwTransportErrors } from './transports/http/streams/throw-transport-errors.js';
export type { HttpOptions, HttpTransportOptions, ResponseHead } from './transports/http/options.js';
export { sseTransport, type SseTransportOptions } from './transports/http/sse-transport.js';
export type { DecodeOptions } from './transports/http/streams/stage.js';

export { withPersistedQueries, type PersistedQueryOptions } from './middleware/with-persisted-queries.js';
export { withTrustedDocuments, type TrustedDocumentOptions } from './middleware/with-trusted-documents.js';
export { withSharing, type SharingOptions } from './middleware/sharing/with-sharing.js';

export { fromGraphQLWs } from './transports/socket/from-graphql-ws.js';
export type { ConnectionState, SocketOptions, SocketTransport } from './transports/socket/options.js';
export {
  webSocketTransport,
  type Subprotocol,
  type WebSocketTransportOptions,
} from './transports/socket/web-socket-transport.js';
export type { Fetch, WebSocketFactory, WebSocketLike } from './platform/types.js';
