import { defer } from 'rxjs';
import type { Middleware } from '../core/request.js';
import { isObject } from '../core/result.js';
import { reportStop } from '../operators/report-stop.js';
import { isRetryable, retryWithBackoff, type BackoffOptions } from '../operators/retry-with-backoff.js';

/** Puts `retryWithBackoff` on every operation. Each attempt runs the middleware that follows anew. */
export function withRetry(options?: BackoffOptions): Middleware {
  const shouldRetry = options?.shouldRetry ?? isRetryable;
  const retry = retryWithBackoff(options);
  // Retrying with the same token would hide its expiry, for ever, from a `withTokenRefresh` further out.
  const retryUnlessExpired = retryWithBackoff({
    ...options,
    shouldRetry: (error, attempt) => !(isObject(error) && error.needsCredentials) && shouldRetry(error, attempt),
  });
  return (next) => (request) =>
    defer(() => next(request)).pipe(reportStop(request), request.renewsCredentials ? retryUnlessExpired : retry);
}
