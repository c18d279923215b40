// The option `endless`. Each gateway has its own words for an outage, so no table of codes can be complete. For a
// subscription that should never end, the burden of proof is reversed: any ending is an outage, unless it is a rejection.
import { catchError, concatWith, defer, EMPTY, tap, throwError, type Observable } from 'rxjs';
import type { GraphQLRequest, Transport } from '../core/request.js';
import { hasNoData, type GraphQLResult } from '../core/result.js';
import { amend } from '../errors/attempt.js';
import { TransportConnectionError, type TransportServerError } from '../errors/classes.js';
import { belongsToAnEvent, isRejection, mayBeAnOutage, RETRYABLE } from '../errors/classify.js';
import { now } from '../errors/deadline.js';
import { serverError } from '../errors/quoting.js';
import { redactor } from '../errors/redact.js';

function endless$(next: Transport, request: GraphQLRequest): Observable<GraphQLResult> {
  let redact = redactor(() => [request.headers, request.extensions]);
  let startedAt: number | undefined;
  let hasHadEvent = false;
  /** Whether the latest result was a rejection, so that the completion after it is meant. */
  let isRejected = false;

  const onStart = (): void => {
    startedAt = now();
    request.onStart?.();
  };

  // A custom transport may never call `onStart`. Retry then measures the attempt by itself.
  const timeLive = (): { liveFor?: number } => (startedAt === undefined ? {} : { liveFor: now() - startedAt });

  const throwIfOutage = (result: GraphQLResult): void => {
    const errors = (hasNoData(result) && !('hasNext' in result) && result.errors) || [];
    isRejected = errors.length > 0 && isRejection(result, hasHadEvent);
    hasHadEvent ||= !hasNoData(result);
    if (errors.length === 0 || isRejected || belongsToAnEvent(result)) return;
    throw serverError('The server interrupted the subscription', errors, redact, { ...RETRYABLE, ...timeLive() });
  };

  const ended = (): unknown => new TransportConnectionError('The server ended an endless subscription', timeLive());

  return next({ ...request, onStart, onRedactor: (given) => (redact = given) }).pipe(
    catchError((error: unknown) => {
      throw mayBeAnOutage(error, hasHadEvent) ? amend(error as TransportServerError, RETRYABLE) : error;
    }),
    tap(throwIfOutage),
    concatWith(defer(() => (isRejected ? EMPTY : throwError(ended)))),
  );
}

/**
 * Makes a retryable error of each way in which a server may end an `endless` subscription, on any transport.
 *
 * ```
 * transport  -a-|    -a-{errors}-|    -{rejection}-|
 * result     -a-#    -a-#             -{rejection}-|
 * ```
 */
export const keepingEndless =
  (next: Transport): Transport =>
  (request) =>
    request.endless && request.kind === 'subscription' ? defer(() => endless$(next, request)) : next(request);
