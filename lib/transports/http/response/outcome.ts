// Decides what a reply that came in one piece means for its operation.
import { concat, of, throwError, type Observable } from 'rxjs';
import type { GraphQLRequest } from '../../../core/request.js';
import { hasNoData, isObject, isResult, toResult, type GraphQLResult } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import { TransportProtocolError, type TransportError } from '../../../errors/classes.js';
import { classifyResponse, classifySubscriptionResult } from '../../../errors/classify.js';
import { protocolError, statusError } from '../../../errors/quoting.js';
import { NOTHING_SENT, type Redact } from '../../../errors/redact.js';
import { interruptionIn } from '../../ending.js';
import type { Decoding } from '../streams/stage.js';
import { isSuccess, mayHoldValue } from './media-type.js';
import { unexpectedReply, type WholeReply } from './whole-reply.js';

/** A result to deliver, an error to end with, or first the one and then the other. */
export interface Outcome {
  readonly result?: GraphQLResult;
  readonly error?: TransportError;
}

const NO_STREAMS = 'The server has no subscriptions over HTTP; try webSocketTransport';
const SPRING_PUBLISHER = 'upstreamPublisher';
const NOT_ACCEPTABLE = 406;
const SERVER_ERROR = 500;

/** How servers word their refusal of a request that has no document. */
const NO_DOCUMENT = /\b(no|missing|must)\b.{0,40}\b(query|document|operation)/i;

export const cannotStream = (symptom: string): TransportError =>
  new TransportProtocolError(`${NO_STREAMS}: ${symptom}`, { needsSocket: true });

export function emit$({ result, error }: Outcome): Observable<GraphQLResult> {
  const result$ = result ? of(result) : of();
  return error
    ? concat(
        result$,
        throwError(() => error),
      )
    : result$;
}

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

/**
 * A server that cannot stream may run a subscription like a query, and answer with what looks like an event. Apollo
 * Server gives null for the field, or the error that the field may not be null; Spring gives its own publisher object.
 */
function isPhantomEvent(result: GraphQLResult, { query }: GraphQLRequest): boolean {
  const [error] = result.errors ?? [];
  if (error) return error.path?.length === 1 && error.message.startsWith('Cannot return null for non-nullable field');
  return hasNoData(result) || (SPRING_PUBLISHER in (result.data ?? {}) && !query.includes(SPRING_PUBLISHER));
}

/** A subscription is never complete after one piece, unless that piece is its refusal. */
function subscriptionOutcome(
  reply: WholeReply,
  result: GraphQLResult,
  request: GraphQLRequest,
  redact: Redact,
): Outcome {
  if (isPhantomEvent(result, request)) {
    const { errors } = statusError(reply, redact);
    return { error: amend(protocolError(NO_STREAMS, reply.text, redact), { errors, needsSocket: true }) };
  }
  if (hasNoData(result)) return { result };
  // gqlgen's POST transport answers with the first event, and drops the rest.
  return { result, error: cannotStream('it sent one event as JSON') };
}

function subscriptionRefusal({ status, body }: WholeReply, error: TransportError): TransportError {
  if (status === NOT_ACCEPTABLE) return amend(error, { needsSocket: true }, `${error.message}. ${NO_STREAMS}`);
  if (status !== SERVER_ERROR || error.retryable || error.needsCredentials) return error;
  // Hive Gateway reports a subgraph that is down under 500, as an error at the field, and masks the code by default.
  // That looks like an executed result, but without `data` the subscription never began.
  const result = toResult(body) ?? {};
  const wasExecuted = 'data' in result;
  return amend(
    error,
    classifySubscriptionResult(result) ?? classifyResponse({ status, hasRetryAfter: false, wasExecuted }),
  );
}

/** The outcome of one query's or mutation's result, which may announce an outage. */
export function answerOutcome(result: GraphQLResult, redact: Redact): Outcome {
  const error = hasNoData(result) ? interruptionIn(result, redact) : undefined;
  return error ? { error } : { result };
}

export function outcomeOf(reply: WholeReply, request: GraphQLRequest, options: Decoding): Outcome {
  const { redact = NOTHING_SENT } = options;
  const isSubscription = request.kind === 'subscription';
  const result = resultIn(reply);
  if (!result) {
    const error = unexpectedReply(reply, 'a GraphQL result', options);
    return { error: isSubscription ? subscriptionRefusal(reply, error) : error };
  }
  if (lostItsBody(reply, result)) return { error: statusError(reply, redact) };
  if (!isSubscription) return answerOutcome(result, redact);

  const interruption = interruptionIn(result, redact, request.kind);
  if (interruption) return { result: hasNoData(result) ? undefined : result, error: interruption };
  return subscriptionOutcome(reply, result, request, redact);
}
