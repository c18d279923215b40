import { defer, tap, type Observable } from 'rxjs';
import { hasNoData, isResult } from '../operation/result.js';
import { building } from '../errors/retry-hints.js';
import { retryWithBackoff, type BackoffOptions } from './retry-with-backoff.js';

/** A result with no data holds no cursor. Resuming from it would start over and repeat events. */
const isDataless = (value: unknown): boolean =>
  isResult(value) &&
  Object.keys(value).every((key) => /^(data|errors|extensions|hasNext)$/.test(key)) &&
  hasNoData(value);

const markingRequests = <T>(build: () => T): T => {
  const outer = building.resumes;
  building.resumes = true;
  try {
    return build();
  } finally {
    building.resumes = outer;
  }
};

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
    let last: T | undefined;
    return defer(() => markingRequests(() => attempt(last))).pipe(
      tap((value) => {
        if (!isDataless(value)) last = value;
      }),
      retry,
    );
  });
}
