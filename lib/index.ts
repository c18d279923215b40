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

export { withRetry } from './middleware/with-retry.js';

export * from './socket/index.js';
