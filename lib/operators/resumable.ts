import { defer, tap, type Observable } from 'rxjs';
import { isDatalessResult } from '../core/result.js';
import { buildAttempt, type ResumedAttempt } from './resuming.js';
import { retryWithBackoff, type BackoffOptions } from './retry-with-backoff.js';

/**
 * Retries with backoff, and builds each attempt from the last value, so that it can ask for what was missed.
 *
 * ```
 * attempt(undefined)  -1-2-#
 * attempt(2)                  -3-4-|
 * result              -1-2-----3-4-|
 * ```
 *
 * @example
 * resumable((last?: GraphQLResult<Ticks>) => subscribe$(doc, { variables: { after: last?.data?.tick.id } }));
 */
export function resumable<T>(attempt: (last: T | undefined) => Observable<T>, options?: BackoffOptions): Observable<T> {
  const retry = retryWithBackoff(options);
  return defer(() => {
    const resumed: ResumedAttempt = { lookalikes: new WeakSet() };
    let last: T | undefined;
    const remember = (value: T): void => {
      // A result with no data holds no cursor. Resuming from it would start over and repeat events.
      if (!isDatalessResult(value) || resumed.lookalikes.has(value)) last = value;
    };
    return defer(() => buildAttempt(resumed, () => attempt(last))).pipe(tap(remember), retry);
  });
}
