import { defer } from 'rxjs';
import type { Middleware } from '../operation/request.js';
import { reportStop } from '../operators/report-stop.js';
import { retryWithBackoff, type BackoffOptions } from '../operators/retry-with-backoff.js';

/** Puts `retryWithBackoff` on every operation. Each attempt runs the middleware that follows anew. */
export function withRetry(options?: BackoffOptions): Middleware {
  const retry = retryWithBackoff(options);
  return (next) => (request) => defer(() => next(request)).pipe(reportStop(request), retry);
}
