import type { Observable } from 'rxjs';
import type { TransportError } from '../../errors/classes.js';
import type { Stage } from '../../errors/classify.js';
import type { Operation, Peer } from './operation.js';

/** What one open socket offers to the dialect that speaks over it. */
export interface Wire extends Peer {
  /** The operations that were started here. A dialect deletes one that the server has ended, which spares it a `stop`. */
  readonly running: Map<string, Operation>;
  readonly stage: () => Stage;
  /** Sends a message, or drops it if the socket is closing. */
  readonly send: (text: string) => void;
  /** Says that the server has accepted the connection, so that operations may start. */
  readonly ack: (payload?: unknown) => void;
  /** Says how long a silence means a dead link, for when the user has set no `keepAliveTimeout`. */
  readonly expectWithin: (duration: number) => void;
  /** Abandons the socket and fails its operations. `mayBeOneRequest` says that one of them may be the cause. */
  readonly fail: (error: TransportError, mayBeOneRequest?: boolean) => void;
}

/** One protocol, as spoken over one socket. */
export interface Dialect {
  readonly subprotocol?: string;
  /** The first message to send, unless the server speaks first. */
  readonly greeting?: string;
  /** Makes a ping, if the protocol has one. */
  readonly ping?: () => string;
  /**
   * Handles a parsed message, which is `undefined` if it was not JSON. Returns `false` if the protocol has no such
   * message.
   */
  readonly receive: (message: unknown) => boolean;
  /**
   * Does what must come before an operation can be sent, and emits once when that is done. Until then the operation is
   * still `waiting`, so a mutation that fails meanwhile is known not to have run.
   */
  readonly prepare?: (operation: Operation) => Observable<unknown>;
  /** Sends an operation, whose `payload` is its encoded request. */
  readonly start: (operation: Operation, payload: string) => void;
  /** Cancels an operation that was prepared or started. */
  readonly stop: (operation: Operation) => void;
}
