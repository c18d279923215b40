// What retry must know of a failed attempt travels on its error. This file writes it there.
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { OperationKind } from '../core/request.js';
import { isObject } from '../core/result.js';
import type { TransportError, TransportErrorOptions } from './classes.js';

/**
 * A copy of an error with other facts or another message, since one error may reach many operations. It calls no
 * constructor: that of a user's subclass may take anything.
 */
export function amend<E extends TransportError>(error: E, facts: TransportErrorOptions, message = error.message): E {
  const copy = new Error(message, error.cause === undefined ? {} : { cause: error.cause });
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- rxgql's errors have no private state.
  return Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object) as E, error, facts);
}

/** How far one attempt at an operation got. */
export interface Attempt {
  readonly kind: OperationKind;
  /** Whether the request may have reached the server, and the server has not said that it refused it unrun. */
  readonly mayHaveRun: boolean;
  /** For how long a subscription or live query was live. 0 for one that never started, and for any other operation. */
  readonly liveFor: number;
}

/** The error with which a transport ends an attempt. A mutation that may have run must not run again. */
export function attemptError<E extends TransportError>(error: E, { kind, mayHaveRun, liveFor }: Attempt): E {
  if (kind !== 'mutation' || !mayHaveRun) return amend(error, { liveFor });
  const message = error.retryable ? `${error.message}; the mutation may have run` : error.message;
  return amend(error, { liveFor, retryable: false, mayHaveRun }, message);
}

/**
 * For the error of a user's callback that kept an attempt from starting. The user may compare it, so it stays the same
 * object with the same keys; only retry sees that the time spent waiting for the callback was no progress.
 */
export function neverStarted(error: unknown): unknown {
  if (isObject(error)) Reflect.defineProperty(error, 'liveFor', { value: 0, configurable: true, writable: true });
  return error;
}

/**
 * The key under which an error may carry an operator for the wait that follows it. Angular must hear of an error inside
 * its zone, yet a retry's timer started there would keep the application from becoming stable.
 */
export const AROUND_WAIT = /* @__PURE__ */ Symbol.for('rxgql.aroundWait');

export interface WithWait {
  [AROUND_WAIT]?: MonoTypeOperatorFunction<unknown>;
}
