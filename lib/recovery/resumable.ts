import { defer, tap, type Observable } from 'rxjs';
import { intercepting } from '../core/intercept.js';
import type { Middleware } from '../core/request.js';
import { isDatalessResult, isObject, type GraphQLResult } from '../core/result.js';
import { factsOf } from '../errors/retry-hints.js';
import { retryWithBackoff, type BackoffOptions } from './retry.js';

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
    /** The last value that was not a snapshot of an unfinished deferred result. */
    let lastWhole: T | undefined;
    let isPartial = false;
    /** Each `data` that has the shape of a result, as one with a root field named `errors` has. */
    const lookalikes = new WeakSet<object>();

    // This sees each result before any operator has changed it.
    const noteResult = ({ data, hasNext }: GraphQLResult): void => {
      isPartial = !!hasNext;
      if (isDatalessResult(data)) lookalikes.add(data);
    };
    const resuming: Middleware = (next) => (request) => next({ resumes: true, ...request }).pipe(tap(noteResult));

    const remember = (value: T): void => {
      // A result with no data holds no cursor. Resuming from it would start over and repeat events.
      if (isDatalessResult(value) && !lookalikes.has(value)) return;
      last = value;
      if (!isPartial && !(isObject(value) && value.hasNext === true)) lastWhole = value;
    };

    // Resuming after an event whose deferred part was cut off would lose that part.
    const forgetPartial = (error: unknown): void => {
      if (factsOf(error).partialResults) last = lastWhole;
    };

    return defer(() => intercepting(resuming, () => attempt(last))).pipe(
      tap({ next: remember, error: forgetPartial }),
      retry,
    );
  });
}
