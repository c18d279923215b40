// The replies to a subscription that mean something else than the specifications say. Each is a row, with the server
// that it was seen from. spec/http/oddities.spec.ts has a fixture for each.
import { isIncremental } from '../../../core/document.js';
import type { GraphQLRequest } from '../../../core/request.js';
import { hasNoData, toResult, type GraphQLResult } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import { TransportProtocolError, type TransportError } from '../../../errors/classes.js';
import { classifySubscriptionResult, RETRYABLE } from '../../../errors/classify.js';
import { protocolError, redactErrors } from '../../../errors/quoting.js';
import type { Redact } from '../../../errors/redact.js';
import type { ResponseHead } from '../options.js';
import { boundaryOf, contentTypeOf } from './media-type.js';
import type { WholeReply } from './whole-reply.js';

/** What is known of a reply. A stream has only its `head`. One that came in one piece holds a `result` or an `error`. */
export interface Observed {
  readonly request: GraphQLRequest;
  readonly head: ResponseHead;
  readonly redact: Redact;
  readonly whole?: WholeReply;
  readonly result?: GraphQLResult;
  readonly error?: TransportError;
}

/** A result to deliver, an error to end with, or first the one and then the other. */
export interface Outcome {
  readonly result?: GraphQLResult;
  readonly error?: TransportError;
}

interface Oddity {
  readonly server: string;
  readonly when: (observed: Observed) => boolean;
  readonly then: (observed: Observed) => Outcome;
}

/** The first row that matches decides. */
export const ODDITIES: readonly Oddity[] = [
  { server: "gqlgen's multipart transport", when: isForDeferOnly, then: cannotStream('it answered as for @defer') },
  { server: 'Apollo Server and Mercurius', when: isNullEvent, then: ranAsQuery },
  { server: 'Apollo Server, for a non-null field', when: isNonNullViolation, then: ranAsQuery },
  { server: 'Spring for GraphQL', when: isPublisherObject, then: ranAsQuery },
  { server: "gqlgen's POST transport", when: isLoneEvent, then: cannotStream('it sent one event as JSON') },
  { server: 'Hive Gateway', when: isFieldErrorUnder500, then: subgraphMayBeDown },
];

/** The outcome of an odd reply. Nothing, if the reply means what the specifications say. */
export const oddOutcome = (observed: Observed): Outcome | undefined =>
  observed.request.kind === 'subscription' ? ODDITIES.find(({ when }) => when(observed))?.then(observed) : undefined;

export const NO_STREAMS = 'The server has no subscriptions over HTTP; try webSocketTransport';

/**
 * A transport for `@defer` takes any `Accept` header with multipart in it, and closes a subscription's body after the
 * first event. Apollo Router may use the same label, but with another boundary.
 */
function isForDeferOnly({ request, head, whole }: Observed): boolean {
  const type = contentTypeOf(head);
  const hasLabel = /deferSpec/i.test(type) && !/subscriptionSpec/i.test(type) && boundaryOf(head) === '-';
  return hasLabel && !whole && !isIncremental(request);
}

function isNullEvent({ result }: Observed): boolean {
  return !!result && !result.errors?.length && hasNoData(result);
}

function isNonNullViolation({ result }: Observed): boolean {
  const [error] = result?.errors ?? [];
  return error?.path?.length === 1 && error.message.startsWith('Cannot return null for non-nullable field');
}

function isPublisherObject({ result, request }: Observed): boolean {
  return 'upstreamPublisher' in (result?.data ?? {}) && !request.query.includes('upstreamPublisher');
}

/** The server answers with the first event, and drops the rest. */
function isLoneEvent({ result }: Observed): boolean {
  return !!result && !hasNoData(result);
}

function isFieldErrorUnder500({ head, error }: Observed): boolean {
  return head.status === 500 && !!error && !error.retryable && !error.needsCredentials;
}

/** An event that came is delivered first. */
function cannotStream(symptom: string): Oddity['then'] {
  return ({ result }) => ({
    result,
    error: new TransportProtocolError(`${NO_STREAMS}: ${symptom}`, { needsSocket: true }),
  });
}

/** A server that cannot stream has run the subscription like a query. What looks like an event is none. */
function ranAsQuery({ whole, result, redact }: Observed): Outcome {
  const errors = result?.errors?.length ? redactErrors(result.errors, redact) : undefined;
  return { error: amend(protocolError(NO_STREAMS, whole?.text ?? '', redact), { errors, needsSocket: true }) };
}

/**
 * The gateway reports a subgraph that is down as an error at the field, and masks the code by default. That looks like
 * an executed result, but without `data` the subscription never began.
 */
function subgraphMayBeDown({ whole, error }: Observed): Outcome {
  const result = toResult(whole?.body) ?? {};
  const isDown = !('data' in result) || !!classifySubscriptionResult(result);
  return { error: error && isDown ? amend(error, RETRYABLE) : error };
}
