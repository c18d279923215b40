import type { Observable } from 'rxjs';
import type { Lazy } from '../../core/callbacks.js';
import type { JsonCodec } from '../../core/options.js';
import type { Transport } from '../../core/request.js';
import type { WebSocketFactory } from '../../platform/types.js';

/**
 * The options of every transport that runs over a socket. 0 turns a deadline, interval or limit off. `Url` is the type
 * of `url`: the transports accept `Lazy<string>`.
 */
export interface SocketOptions<Url extends Lazy<string> = string> {
  /** The endpoint. A function is called anew for each connection. */
  readonly url: Url;
  /** Bounds a connection attempt, from reading its credentials to the server's acknowledgement. Default: 10,000. */
  readonly ackTimeout?: number;
  /** Bounds the silence between two messages of any kind. Default: set by the protocol, if it has keep-alives. */
  readonly keepAliveTimeout?: number;
  /** How often to ping the server, if the protocol has pings. Default: 20,000. */
  readonly pingInterval?: number;
  /** Bounds the silence after a ping. Default: 10,000. */
  readonly pongTimeout?: number;
  /** How long the socket stays open after its last operation. `Infinity` keeps it open. Default: 1000. */
  readonly closeDelay?: number;
  /** The largest message to accept, in bytes. Default: 64 MiB. */
  readonly maxMessageSize?: number;
  /** Opens the socket. Default: undici's WebSocket on Node, and the platform's own elsewhere. */
  readonly webSocket?: WebSocketFactory;
  /** Default: `JSON`. */
  readonly json?: JsonCodec;
}

/** The options as the transports accept them. */
export type ConnectionOptions = SocketOptions<Lazy<string>>;

/** Where a connection stands. */
export interface ConnectionState {
  /** `idle` while nothing needs a socket; `closed` after a failure until the next attempt, and after `close()`. */
  readonly status: 'idle' | 'connecting' | 'connected' | 'closed';
  /** When connected: the subprotocol in use. */
  readonly subprotocol?: string;
  /** When connected: what the server sent with its acknowledgement. */
  readonly ackPayload?: unknown;
  /** When closed by a failure: that failure. */
  readonly error?: unknown;
}

/** A transport whose operations share one socket. Its members are safe to destructure. */
export type SocketTransport = Transport & {
  /** Replays the current state, and completes after `close()`. Watching it opens no socket. */
  readonly state$: Observable<ConnectionState>;
  /**
   * Retires the socket, so that the next one reads the credentials anew. Queries and mutations in flight finish on the
   * old one. Subscriptions and live queries get a retryable error with `retryAfter: 0`.
   */
  readonly restart: () => void;
  /** Ends every operation, now and later, with a `TransportClosedError`. */
  readonly close: () => void;
};
