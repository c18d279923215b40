import { defer, tap, type Observable } from 'rxjs';
import { isObject } from '../core/result.js';
import { retryWithBackoff, type BackoffOptions } from './retry-with-backoff.js';

/** A result with errors and no data holds no cursor. Resuming from it would start over and repeat events. */
const isBareErrors = (value: unknown): boolean =>
  isObject(value) &&
  Array.isArray(value.errors) &&
  Object.keys(value).every((key) => /^(data|errors|extensions)$/.test(key)) &&
  Object.values(value.data ?? {}).every((field) => field === null);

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
  const retry = retryWithBackoff<T>(options);
  return defer(() => {
    let last: T | undefined;
    return defer(() => attempt(last)).pipe(
      tap((value) => {
        if (!isBareErrors(value)) last = value;
      }),
      retry,
    );
  });
}
