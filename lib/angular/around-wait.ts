import { identity, Observable, pipe, type MonoTypeOperatorFunction } from 'rxjs';
import { isObject } from '../core/result.js';
import { AROUND_WAIT, type WithWait } from '../errors/attempt.js';

/**
 * Fails with an error that tells `retryWithBackoff` how to run the wait that follows it. The error carries that only
 * while it is being delivered: it may be the user's own, or a socket's that reaches other clients too.
 */
export const failWithWait$ = (error: unknown, aroundWait: MonoTypeOperatorFunction<unknown>): Observable<never> =>
  new Observable((subscriber) => {
    if (!isObject(error)) {
      subscriber.error(error);
      return;
    }
    const before = Object.getOwnPropertyDescriptor(error, AROUND_WAIT);
    const value = pipe((error as WithWait)[AROUND_WAIT] ?? identity, aroundWait);
    // Enumerable, so that a copy of the error carries it too.
    Reflect.defineProperty(error, AROUND_WAIT, { value, configurable: true, enumerable: true, writable: true });
    subscriber.error(error);
    if (before) Reflect.defineProperty(error, AROUND_WAIT, before);
    else Reflect.deleteProperty(error, AROUND_WAIT);
  });
