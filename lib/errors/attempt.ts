// Every transport ends a failed attempt here. This decides whether the server may have run the operation, and writes
// what retry must know on the error.
import { markAsUsers } from '../core/callbacks.js';
import type { OperationKind } from '../core/request.js';
import { isObject } from '../core/result.js';
import { TransportError, type TransportErrorOptions } from './classes.js';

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
  /** False only if the request certainly did not reach the server. */
  readonly hasLeft: boolean;
  /** Whether any result was emitted. */
  readonly hasDelivered?: boolean;
  /** What the server said about this very operation, if that was read in full and understood. */
  readonly reply?: Pick<TransportErrorOptions, 'status' | 'data' | 'errors' | 'retryable' | 'needsCredentials'>;
  /** For how long a subscription or live query was live. Default: 0. */
  readonly liveFor?: number;
}

/** Whether the server may have run an operation. It may have, unless a reply proves otherwise and nothing was delivered. */
export function mayHaveRun({ hasLeft, hasDelivered, reply }: Omit<Attempt, 'kind'>): boolean {
  if (!hasLeft) return false;
  if (hasDelivered || !reply) return true;
  const { status = 200, data, errors = [], retryable, needsCredentials } = reply;
  // Execution gives a result its `data` key, even if that is null, and gives errors their `path` (GraphQL specification,
  // section 7.1). Some servers add `data: null` to every reply, so under a failing status that alone proves nothing.
  const hasData = status >= 400 ? isObject(data) : data !== undefined;
  const wasExecuted = hasData || errors.some((error) => error.path);
  // A gateway may report an outage after it has passed the request on.
  const isOutage = status >= 500 || (!!retryable && !needsCredentials);
  const isRefusal = !!needsCredentials || status >= 400 || errors.length > 0;
  return wasExecuted || isOutage || !isRefusal;
}

/** Whether a transport made this error, and has yet to add its attempt's facts. See `markAsUsers`. */
export const isUnfinished = (error: unknown): error is TransportError =>
  error instanceof TransportError && !('liveFor' in error);

/**
 * The error with which an attempt ends. A mutation that may have run must not run again, so its error is never
 * retryable. That is the only reason for which an error of the user's own is changed.
 */
export function attemptError(error: unknown, attempt: Attempt): unknown {
  const { kind, hasLeft, liveFor = 0 } = attempt;
  const failure = Object(error) as TransportError;
  const isUnsafe = kind === 'mutation' && mayHaveRun(attempt);
  if (!isUnfinished(error) && !(isUnsafe && failure.retryable)) return hasLeft ? error : markAsUsers(error);
  if (!isUnsafe) return amend(failure, { liveFor });
  const message = failure.retryable ? `${failure.message}; the mutation may have run` : failure.message;
  return amend(failure, { liveFor, retryable: false, mayHaveRun: true }, message);
}
