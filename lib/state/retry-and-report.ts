import { defer, finalize, map, merge, Subject, type OperatorFunction } from 'rxjs';
import { retryWithBackoff, type BackoffOptions } from '../recovery/retry.js';

interface Reports<T, R> {
  readonly onValue: (value: T) => R;
  /** For the error of an attempt, as the wait for the next one begins. */
  readonly onWait: (error: unknown) => R;
}

/** Retries with backoff, and emits a report of each value and each wait. Retry itself sees only the source's values. */
export const retryAndReport =
  <T, R>(backoff: BackoffOptions, { onValue, onWait }: Reports<T, R>): OperatorFunction<T, R> =>
  (source) =>
    defer(() => {
      const waits$ = new Subject<R>();
      const retry = retryWithBackoff({
        ...backoff,
        onRetry: (error, attempt, delay) => {
          backoff.onRetry?.(error, attempt, delay);
          waits$.next(onWait(error));
        },
      });
      const values$ = source.pipe(
        retry,
        map((value) => onValue(value)),
        finalize(() => waits$.complete()),
      );
      return merge(waits$, values$);
    });
