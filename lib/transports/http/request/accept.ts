// The `Accept` headers, and which of them gets a subscription streamed from this server.
import { mayBeIncremental } from '../../../core/document.js';
import type { GraphQLRequest } from '../../../core/request.js';
import type { TransportErrorOptions } from '../../../errors/classes.js';
import { EVENT_STREAM } from '../response/media-type.js';
import type { Outcome } from '../response/oddities.js';
import { concernsDocument } from '../response/outcome.js';

export const ACCEPT_JSON = 'application/graphql-response+json,application/json;q=0.9';

const ACCEPT_INCREMENTAL = `multipart/mixed;incrementalSpec=v0.2,multipart/mixed;deferSpec=20220824,${ACCEPT_JSON}`;

/** Servers match this header in fragile ways: the order, the weights and the lack of quotes all matter. */
const ACCEPT_ANY_STREAM =
  'multipart/mixed;boundary=graphql;subscriptionSpec=1.0,text/event-stream;q=0.9,application/graphql-response+json;q=0.8,application/json;q=0.7';

/** The statuses with which servers turn down an `Accept` header. graphql-sse answers 404. */
const MISMATCH_STATUSES = [400, 404, 406, 415];

/** The codes of errors that no other `Accept` header could avoid. */
const UNRELATED_CODES = /^(GRAPHQL_|PERSISTED_|UNAUTH|FORBIDDEN)/;

/**
 * No one header serves all: Spring answers with JSON whenever that is listed, and Ariadne and graphql-sse stream only
 * for a bare `text/event-stream`. So a transport tries the broad header, then the bare one, and keeps what worked.
 */
export interface Negotiation {
  readonly acceptFor: (request: GraphQLRequest) => string;
  /** The header to try next after a subscription got this outcome and no stream, if another one may help. */
  readonly alternativeTo: (accept: string | undefined, outcome: Outcome) => string | undefined;
  readonly onStream: (accept: string | undefined) => void;
}

/** @param fixed The user's own header for subscriptions, which is never negotiated. */
export function negotiation(fixed: string | undefined): Negotiation {
  const candidates = fixed === undefined ? [ACCEPT_ANY_STREAM, EVENT_STREAM] : [];
  let proven: string | undefined;

  const suggestsMismatch = (accept: string | undefined, { result, error }: Outcome): boolean => {
    if (error) {
      const { needsSocket, retryable, status = 0 }: TransportErrorOptions = error;
      // After an event, a second request could repeat it or miss the next.
      return !result && !retryable && (!!needsSocket || MISMATCH_STATUSES.includes(status));
    }
    const isUnrelated = result?.errors?.some(({ extensions }) => UNRELATED_CODES.test(String(extensions?.code)));
    return accept !== proven && !isUnrelated && !concernsDocument(result ?? {});
  };

  const isCandidate = (accept: string | undefined): boolean => candidates.some((each) => each === accept);

  return {
    acceptFor: (request) => {
      if (request.kind === 'subscription') return fixed ?? proven ?? ACCEPT_ANY_STREAM;
      return mayBeIncremental(request) ? ACCEPT_INCREMENTAL : ACCEPT_JSON;
    },
    alternativeTo: (accept, outcome) =>
      isCandidate(accept) && suggestsMismatch(accept, outcome) ? candidates.find((each) => each !== accept) : undefined,
    onStream: (accept) => {
      if (isCandidate(accept)) proven = accept;
    },
  };
}

/**
 * Which outcome to report when neither header brought a stream. The second is often only a complaint about the header,
 * so it counts only if it is an outage or asks for credentials. A 500 may be such a complaint too.
 */
export function outcomeToReport(first: Outcome, second: Outcome): Outcome {
  const { retryable, needsCredentials, status }: TransportErrorOptions = second.error ?? {};
  return needsCredentials || (retryable && status !== 500) ? second : first;
}
