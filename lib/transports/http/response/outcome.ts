// Decides what a reply that came in one piece means for its operation.
import { concat, EMPTY, of, throwError, type Observable } from 'rxjs';
import type { GraphQLRequest, OperationKind } from '../../../core/request.js';
import { hasNoData, isObject, isResult, toResult, type GraphQLResult } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import { statusError } from '../../../errors/quoting.js';
import type { Redact } from '../../../errors/redact.js';
import { interruptionIn } from '../../ending.js';
import { redactorOf, type Decoding } from '../streams/stage.js';
import { isSuccess, mayHoldValue } from './media-type.js';
import { NO_STREAMS, oddOutcome, type Outcome } from './oddities.js';
import { unexpectedReply, type WholeReply } from './whole-reply.js';

const NOT_ACCEPTABLE = 406;

/** How servers word their refusal of a request that has no document. */
const NO_DOCUMENT = /\b(no|missing|must)\b.{0,40}\b(query|document|operation)/i;

export const emit$ = ({ result, error }: Outcome): Observable<GraphQLResult> =>
  concat(result ? of(result) : EMPTY, error ? throwError(() => error) : EMPTY);

/** Whether a result's errors point into the document, which shows that the server has read it. */
export const concernsDocument = ({ errors = [] }: Pick<GraphQLResult, 'errors'>): boolean =>
  errors.some((error) => error.locations?.length ?? error.path);

function resultIn(reply: WholeReply): GraphQLResult | undefined {
  const { body } = reply;
  if (isSuccess(reply)) return toResult(body);
  // Under a failing status, JSON may be a proxy's. Only errors in GraphQL's own shape show that it is not.
  const hasGraphQLErrors = isResult(body) ? !!body.errors?.length : isObject(body) && isResult({ errors: body.errors });
  return mayHoldValue(reply) && hasGraphQLErrors ? toResult(body) : undefined;
}

/** `fetch` follows a 301, 302 or 303 with a GET that has no body, and the server then misses the document. */
const lostItsBody = (reply: WholeReply, result: GraphQLResult): boolean =>
  !!reply.redirectedTo &&
  !result.data &&
  !concernsDocument(result) &&
  (!isSuccess(reply) || !!result.errors?.some((error) => NO_DOCUMENT.test(error.message)));

/** The outcome of a result, which may announce an outage. Only a subscription's data can come beside one. */
export function resultOutcome(result: GraphQLResult, kind: OperationKind, redact: Redact): Outcome {
  const hasData = !hasNoData(result);
  const error = hasData && kind !== 'subscription' ? undefined : interruptionIn(result, redact, kind);
  return error && !hasData ? { error } : { result, error };
}

export function outcomeOf(reply: WholeReply, request: GraphQLRequest, options: Decoding): Outcome {
  const redact = redactorOf(options);
  const result = resultIn(reply);

  if (!result) {
    const error = unexpectedReply(reply, 'a GraphQL result', options);
    if (request.kind === 'subscription' && reply.status === NOT_ACCEPTABLE) {
      return { error: amend(error, { needsSocket: true }, `${error.message}. ${NO_STREAMS}`) };
    }
    return oddOutcome({ request, head: reply, whole: reply, redact, error }) ?? { error };
  }
  if (lostItsBody(reply, result)) return { error: statusError(reply, redact) };

  const outcome = resultOutcome(result, request.kind, redact);
  return outcome.error ? outcome : (oddOutcome({ request, head: reply, whole: reply, redact, result }) ?? outcome);
}
