// Retries a load or a subscription, and tells of each failure. Retry itself sees only the source's values.
import { defer, finalize, map, merge, Subject, Subscription, type Observable } from 'rxjs';
import { endOfTick$ } from '../core/async-context.js';
import type { Middleware } from '../core/request.js';
import type { TransportErrorOptions } from '../errors/classes.js';
import { retryWithBackoff, type BackoffOptions } from '../recovery/retry.js';

interface Reports<T, R> {
  readonly onValue: (value: T) => R;
  /** For the error of an attempt, as the wait for the next one begins. */
  readonly onWait: (error: unknown) => R;
}

/** Tells of the failures that middleware such as `withRetry` hides from an operation's subscriber. */
const noticingRetries =
  (onRetry: (error: unknown) => void): Middleware =>
  (next) =>
  (request) =>
    defer(() => {
      const reports = new Subscription();
      // `onStop` also comes just before an error. It means a retry only if the operation is still there a moment later.
      const onStop = (error?: unknown): void => {
        const { retryable, needsCredentials } = Object(error) as TransportErrorOptions;
        if (retryable && !needsCredentials) reports.add(endOfTick$().subscribe(() => onRetry(error)));
        request.onStop?.(error);
      };
      return next({ ...request, onStop }).pipe(finalize(() => reports.unsubscribe()));
    });

/** `attempt$` gets middleware that reports a retry further in as one of its own. */
export const retryAndReport$ = <T, R>(
  attempt$: (noticing: Middleware) => Observable<T>,
  backoff: BackoffOptions,
  { onValue, onWait }: Reports<T, R>,
): Observable<R> =>
  defer(() => {
    const waits$ = new Subject<R>();
    const report = (error: unknown): void => waits$.next(onWait(error));
    const onRetry: BackoffOptions['onRetry'] = (error, attempt, delay) => {
      backoff.onRetry?.(error, attempt, delay);
      report(error);
    };
    const values$ = defer(() => attempt$(noticingRetries(report))).pipe(
      retryWithBackoff({ ...backoff, onRetry }),
      map((value) => onValue(value)),
      finalize(() => waits$.complete()),
    );
    return merge(waits$, values$);
  });
