import type { GraphQLFormattedError } from 'graphql';
import { messagesOf, type GraphQLResult } from '../core/result.js';

/** The facts that a transport error can carry. */
export interface TransportErrorOptions {
  readonly retryable?: boolean;
  readonly retryAfter?: number;
  readonly cause?: unknown;
  readonly closeCode?: number;
  readonly status?: number;
  readonly headers?: Headers;
  readonly errors?: readonly GraphQLFormattedError[];
  readonly data?: unknown;
  readonly needsCredentials?: boolean;
  readonly mayHaveRun?: boolean;
  readonly liveFor?: number;
  readonly partialResults?: number;
  readonly option?: string;
  readonly limit?: number;
  readonly needsSocket?: boolean;
}

/** A failure to carry an operation. An error that GraphQL reports is part of a result instead. */
export class TransportError extends Error {
  override name = 'TransportError';
  /** Whether running the operation again is safe and may help. */
  declare readonly retryable: boolean;
  /** How many milliseconds to wait before doing so, if the transport knows. */
  declare readonly retryAfter?: number;
  /** Set when the server wants other credentials. `withTokenRefresh` acts on it. */
  declare readonly needsCredentials?: boolean;
  /** Set when a subscription cannot be streamed over HTTP, so that it needs a WebSocket. */
  declare readonly needsSocket?: boolean;
  /** Set for a mutation that left, unless the server said that it refused it. */
  declare readonly mayHaveRun?: boolean;
  /** For how many milliseconds the attempt was a live stream. Retry compares that with `resetAfter`. */
  declare readonly liveFor?: number;
  /** How many snapshots of a deferred result the attempt gave without finishing it. They do not reset a retry count. */
  declare readonly partialResults?: number;

  constructor(message: string, { cause, ...facts }: TransportErrorOptions = {}) {
    super(message, cause === undefined ? {} : { cause });
    Object.assign(this, { retryable: false }, facts);
  }
}

/** The connection was refused, reset or closed, or it ended without the protocol's ending. Retryable by default. */
export class TransportConnectionError extends TransportError {
  override name = 'TransportConnectionError';
  /** The WebSocket close code. */
  declare readonly closeCode?: number;

  constructor(message: string, options?: TransportErrorOptions) {
    super(message, { retryable: true, ...options });
  }
}

/** A deadline passed; the message names its option. Retryable by default. */
export class TransportTimeoutError extends TransportError {
  override name = 'TransportTimeoutError';
  /** The option that set the deadline, such as `'idleTimeout'`. */
  declare readonly option?: string;
  /** The deadline, in milliseconds. */
  declare readonly limit?: number;

  constructor(message: string, options?: TransportErrorOptions) {
    super(message, { retryable: true, ...options });
  }
}

/** The server refused or aborted the operation. */
export class TransportServerError extends TransportError {
  override name = 'TransportServerError';
  /** The HTTP status. */
  declare readonly status?: number;
  /** The HTTP response headers, without `set-cookie`. */
  declare readonly headers?: Headers;
  /** The WebSocket close code. */
  declare readonly closeCode?: number;
  /** The errors that the server gave as its reason. */
  declare readonly errors?: readonly GraphQLFormattedError[];
  /** The partial data that came with them. */
  declare readonly data?: unknown;
}

/** The server's bytes break the protocol or a size limit; the message quotes their start. */
export class TransportProtocolError extends TransportError {
  override name = 'TransportProtocolError';
  /** The errors that the offending reply held, if any. */
  declare readonly errors?: readonly GraphQLFormattedError[];
}

/** The transport was closed by its owner. */
export class TransportClosedError extends TransportError {
  override name = 'TransportClosedError';
}

/** The operation was subscribed under another user than the one who is signed in now. It is never retried. */
export class UserChangedError extends TransportError {
  override name = 'UserChangedError';

  constructor(message = 'The user has changed since the operation began', options?: TransportErrorOptions) {
    super(message, options);
  }
}

/** A result that holds errors, or no data. Only `toData()` throws it. */
export class GraphQLResultError extends Error {
  override name = 'GraphQLResultError';
  declare readonly errors: readonly GraphQLFormattedError[];
  /** The partial data that came with the errors. */
  declare readonly data?: unknown;
  declare readonly extensions?: Record<string, unknown>;

  constructor({ errors, data, extensions }: GraphQLResult<unknown>) {
    super(messagesOf(errors) || 'The result has no data');
    Object.assign(this, { errors: errors ?? [], data, extensions });
  }
}
