// Runs the user's callbacks, and marks what they throw.
import { defer, from, isObservable, of, take, tap, throwIfEmpty, type Observable } from 'rxjs';
import { readErrorCode } from '#error-codes';
import { inSubscribersContext } from './async-context.js';
import { isObject } from './result.js';

/** A value, or a function that is asked for it anew on each attempt. */
export type Lazy<T> = T | (() => T | PromiseLike<T> | Observable<T>);

/** How browsers, React Native, axios and the sign-in SDKs say that a request got no answer. */
const UNREACHABLE = /^TimeoutError|: (fetch failed|failed to fetch|load failed)|network.?(error|request.failed)/i;

/** A chain of causes may be a circle. */
const MAX_CAUSES = 8;

/** The first cause of a failure, where Node keeps the reason and its code. A browser tells next to nothing. */
export function rootCauseOf(failure: unknown, depth = 0): RootCause {
  const { cause, name, message = '', code, status } = Object(failure) as Partial<RootCause & Error>;
  if (isObject(cause) && depth < MAX_CAUSES) return rootCauseOf(cause, depth + 1);
  return { name, message, code: typeof code === 'string' ? code : '', status };
}

export interface RootCause {
  readonly name?: string;
  readonly message: string;
  readonly code: string;
  readonly status?: unknown;
}

function couldNotReachNetwork(error: unknown): boolean {
  const { name = '', message, code, status } = rootCauseOf(error);
  // Angular's `HttpClient` and RxJS's `ajax` report the status 0.
  return status === 0 || UNREACHABLE.test(`${name}: ${message}`) || !!readErrorCode(code, message).isUnreachable;
}

/** Sets a property that `Object.keys`, JSON and equality checks do not see. */
export const defineHidden = (error: object, name: string, value: unknown): boolean =>
  Reflect.defineProperty(error, name, { value, configurable: true, writable: true });

/**
 * Marks an error as thrown by the user's own code. The user may compare it, so it stays the same object with the same
 * keys, and gets only hidden properties:
 * - `liveFor: 0`. Retry then does not count the wait for the callback as progress, and transports pass the error on as
 *   it is, like any that has a `liveFor` already.
 * - `retryable`, if the code could not reach the network, as just after a laptop wakes.
 */
export function markAsUsers(error: unknown): unknown {
  if (!isObject(error)) return error;
  defineHidden(error, 'liveFor', 0);
  if (!('retryable' in error) && couldNotReachNetwork(error)) defineHidden(error, 'retryable', true);
  return error;
}

/** Marks the error of an Observable that the user gave. */
export const fromUser = <T>(source: Observable<T>): Observable<T> => source.pipe(tap({ error: markAsUsers }));

/** Calls one of the user's callbacks, and marks what it throws. */
export function callUser<T>(callback: (() => T) | undefined): T | undefined {
  try {
    return callback?.();
  } catch (error) {
    throw markAsUsers(error);
  }
}

/** Whether a callback has answered with an Observable or a promise. */
export const isAsync = (value: unknown): value is Observable<unknown> | PromiseLike<unknown> =>
  isObservable(value) || typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';

/** Reads a lazy option once. A plain value comes synchronously, so that virtual time stays in control. */
export const resolve$ = <T>(lazy: Lazy<T>, option: string): Observable<T> =>
  defer(() => {
    const value: unknown = typeof lazy === 'function' ? callUser(lazy as () => unknown) : lazy;
    if (!isAsync(value)) return of(value as T);
    return from(value as Observable<T> | PromiseLike<T>).pipe(
      inSubscribersContext,
      take(1),
      throwIfEmpty(() => new TypeError(`The Observable for ${option} completed without a value`)),
      fromUser,
    );
  });
