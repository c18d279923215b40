// How an operation ends, which is the same on every transport.
import { identity, pipe, takeWhile, throwIfEmpty, type MonoTypeOperatorFunction } from 'rxjs';
import { isLongLived } from '../core/document.js';
import type { GraphQLRequest, OperationKind } from '../core/request.js';
import { hasNoData, type GraphQLResult } from '../core/result.js';
import { TransportProtocolError, type TransportServerError } from '../errors/classes.js';
import { classifyErrors, classifySubscriptionResult, type Classification } from '../errors/classify.js';
import { serverError } from '../errors/quoting.js';
import type { Redact } from '../errors/redact.js';

/**
 * Completes a query or mutation at its final result. Ariadne never says that one is complete, and a link that drops
 * after the answer must not cause a retry. One that ends with no result has lost its answer, and fails.
 *
 * ```
 * --{hasNext: true}--{hasNext: false}------#
 * --{hasNext: true}--({hasNext: false}|)
 * ```
 */
export function untilAnswered(request: GraphQLRequest): MonoTypeOperatorFunction<GraphQLResult> {
  if (request.kind === 'subscription') return identity;
  return pipe(
    isLongLived(request) ? identity : takeWhile((result: GraphQLResult) => result.hasNext === true, true),
    throwIfEmpty(() => new TransportProtocolError(`The server ended the ${request.kind} without a result`)),
  );
}

/**
 * Gateways announce a deployment, a lost subgraph or an expired token as a result with errors, and then end the stream
 * as if it were complete. This is the error to end with instead, if the result is such an announcement. Whatever data
 * the result has must be delivered first.
 *
 * @param otherwise The classification to fall back on, if the transport knows that the result is such an announcement.
 */
export function interruptionIn(
  result: GraphQLResult,
  redact: Redact,
  kind?: OperationKind,
  otherwise?: Classification,
): TransportServerError | undefined {
  const { errors } = result;
  if (!errors) return undefined;
  const classification =
    classifyErrors(errors) ?? (kind === 'subscription' ? classifySubscriptionResult(result) : undefined) ?? otherwise;
  // Even a `data` that is null shows that execution began, so it goes on the error if it is not delivered.
  const undelivered = 'data' in result && hasNoData(result) && { data: result.data };
  const facts = { ...classification, ...undelivered };
  return classification && serverError('The server ended the stream', errors, redact, facts);
}
