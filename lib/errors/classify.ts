// The one place that decides whether a failure is retryable, and whether it needs new credentials. Every transport asks
// here, and spreads the answer into the error that it throws. To teach rxgql another server's errors, extend a table.
import type { GraphQLFormattedError } from 'graphql';
import { readErrorCode } from '#error-codes';
import { rootCauseOf } from '../core/callbacks.js';
import { hasNoData, type GraphQLResult } from '../core/result.js';
import type { TransportServerError } from './classes.js';

export interface Classification {
  readonly retryable: boolean;
  readonly needsCredentials?: true;
}

/** Another attempt may work. */
export const RETRYABLE: Classification = { retryable: true };
/** The same request would fail in the same way. */
export const FINAL: Classification = { retryable: false };
/** The credentials were refused. Repeating them is useless, so only `withTokenRefresh` tries again. */
export const CREDENTIALS_REFUSED: Classification = { retryable: false, needsCredentials: true };
/** The credentials ran out. A plain retry may work too, since each attempt reads them anew. */
const CREDENTIALS_EXPIRED: Classification = { retryable: true, needsCredentials: true };

/** A connection is `working` once the server has accepted it. Some failures are final only during the handshake. */
export type Stage = 'handshake' | 'working';

// Servers' error codes

const ERROR_CODES = new Map<unknown, Classification>([
  // Hive Gateway, at a deployment.
  ['SCHEMA_RELOAD', RETRYABLE],
  ['SHUTTING_DOWN', RETRYABLE],
  // Apollo Router and Hive Router, at a deployment.
  ['SUBSCRIPTION_SCHEMA_RELOAD', RETRYABLE],
  ['SUBSCRIPTION_CONFIG_RELOAD', RETRYABLE],
  // Apollo Router, when it has lost its socket to a subgraph.
  ['WEBSOCKET_MESSAGE_ERROR', RETRYABLE],
  ['WEBSOCKET_CLOSE_ERROR', RETRYABLE],
  // Apollo Router, when a subgraph that calls back has missed its heartbeat.
  ['SUBSCRIPTION_HEARTBEAT_ERROR', RETRYABLE],
  // Apollo Router and Hive Router, when the token has expired.
  ['SUBSCRIPTION_JWT_EXPIRED', CREDENTIALS_EXPIRED],
  ['MISSING_JWT', CREDENTIALS_REFUSED],
  // AWS, which gives its code as `errorType`.
  ['LimitExceededError', RETRYABLE],
  ['ExpiredTokenException', CREDENTIALS_REFUSED],
]);

type ServerError = GraphQLFormattedError & { readonly errorType?: string; readonly errorCode?: number };

/** The status that a gateway got from a subgraph, or that a resolver asks for. */
const statusOf = ({ extensions }: ServerError): unknown =>
  (Object(extensions?.response ?? extensions?.http) as { status?: unknown }).status;

/** The messages and codes of some errors, to be searched for known words. */
const wordsOf = (errors: readonly ServerError[]): string =>
  errors.flatMap(({ message, extensions, errorType }) => [message, extensions?.code, errorType]).join();

/** A deeper path is that of a field in one event, and the subscription goes on. */
const isAtRoot = ({ path }: ServerError): boolean => (path?.length ?? 0) <= 1;

/** Classifies errors that announce an outage or expired credentials. Gives nothing for ordinary GraphQL errors. */
export const classifyErrors = (errors: readonly ServerError[] = []): Classification | undefined =>
  errors.map((error) => ERROR_CODES.get(error.extensions?.code ?? error.errorType)).find(Boolean);

/** Whether the server says this of the request as a whole. With a `path`, the same code is a resolver's. */
const hasRequestError = (errors: readonly ServerError[] = [], code: RegExp): boolean =>
  errors.some(({ path, extensions }) => !path && code.test(String(extensions?.code)));

/**
 * Whether an operation's errors show that its socket is of no more use. Hive Router pins a socket to its supergraph.
 * When that is replaced, or before there is one, it leaves the socket open and refuses every operation.
 */
export const retiresSocket = (errors?: readonly ServerError[]): boolean =>
  hasRequestError(errors, /^(SUBSCRIPTION_SCHEMA_RELOAD|SERVICE_UNAVAILABLE)$/);

// An expired token, which most servers report only in the words of their JWT library

/** As jsonwebtoken, Hasura, PyJWT and Rust's jsonwebtoken put it. */
const EXPIRED_JWT = /jwt.?expired|signature has expired|ExpiredSignature/i;
/** From a resolver, these words may be about another token, such as that of an invitation. */
const EXPIRED_TOKEN = /(?:token|jwt).(?:has |is )?expired|expired.(?:access.)?(?:token|jwt)/i;

const saysExpired = (words: string): boolean => EXPIRED_JWT.test(words) || EXPIRED_TOKEN.test(words);

const isExpiry = (error: ServerError): boolean =>
  error.path ? isAtRoot(error) && EXPIRED_JWT.test(wordsOf([error])) : saysExpired(wordsOf([error]));

/** Whether a result has nothing to say but that the token has expired. It stays a result, unless a refresh cures it. */
export const reportsExpiry = (result: GraphQLResult): boolean => !!result.errors?.some(isExpiry) && hasNoData(result);

// HTTP statuses

const RETRYABLE_STATUSES = [
  408, // Request Timeout
  425, // Too Early
  429, // Too Many Requests
  500, // Internal Server Error
  502, // Bad Gateway
  503, // Service Unavailable
  504, // Gateway Timeout
  520, // Cloudflare: the origin's answer was unreadable
  521, // Cloudflare: the origin is down
  522, // Cloudflare: connecting to the origin timed out
  523, // Cloudflare: the origin is unreachable
  524, // Cloudflare: the origin did not answer
  530, // Cloudflare: the tunnel to the origin is down
];

export interface FailedResponse {
  readonly status: number;
  readonly hasRetryAfter: boolean;
  readonly errors?: readonly ServerError[];
  /** The body, which counts only if it holds no `errors`. */
  readonly text?: string;
  /** Whether the body is the result of running the operation. */
  readonly wasExecuted: boolean;
  /** Whether the request was a WebSocket's upgrade. */
  readonly isUpgrade?: boolean;
}

export function classifyResponse({
  status,
  hasRetryAfter,
  errors = [],
  text = '',
  wasExecuted,
  isUpgrade,
}: FailedResponse): Classification {
  if (status === 401) return CREDENTIALS_REFUSED;
  const coded = classifyErrors(errors);
  if (coded) return coded;
  // The server does not know the document's id.
  if (hasRequestError(errors, /^PERSISTED_(QUERY|DOCUMENT)_NOT_/)) return FINAL;
  // GitHub throttles with 403, which only this header tells from a refusal.
  if (hasRetryAfter) return RETRYABLE;
  // An upgrade holds no operation that could be forbidden, and Phoenix refuses a bad token with 403.
  if (status === 403 && isUpgrade) return CREDENTIALS_REFUSED;
  // Hot Chocolate 13 sends a resolver's error under 500, and the resolver would fail again.
  if (status === 500 && wasExecuted) return FINAL;
  // An outage stays one whatever its words, since a mutation that meets it may have run.
  if (RETRYABLE_STATUSES.includes(status)) return RETRYABLE;
  const hasExpired = errors.length ? errors.some(isExpiry) : saysExpired(text);
  return hasExpired ? CREDENTIALS_REFUSED : FINAL;
}

// A gateway's failed request to a subgraph

const SUBGRAPH_FAILURES: unknown[] = [
  'SUBREQUEST_HTTP_ERROR', // Apollo Router and Hive Gateway
  'SUBGRAPH_REQUEST_ERROR', // Grafbase
  // Hive Router
  'SUBGRAPH_SUBSCRIPTION_SSE_STREAM_ERROR',
  'SUBGRAPH_SUBSCRIPTION_MULTIPART_STREAM_ERROR',
  'SUBGRAPH_WEBSOCKET_CLIENT_FAILURE',
  'SUBGRAPH_WEBSOCKET_CONNECT_FAILURE',
  'SUBGRAPH_GONE',
];

/** Cosmo Router's code for this is the one that it gives every error of a subgraph, so only the message tells. */
const COSMO_SUBGRAPH_FAILURE = 'upstream service error';

function isSubgraphDown(error: ServerError): boolean {
  const status = statusOf(error);
  const wasRefused = typeof status === 'number' && status >= 400 && !RETRYABLE_STATUSES.includes(status);
  const hasFailed = SUBGRAPH_FAILURES.includes(error.extensions?.code) || error.message === COSMO_SUBGRAPH_FAILURE;
  return hasFailed && isAtRoot(error) && !wasRefused;
}

/**
 * Classifies a subscription's result which says that the gateway could not reach the subgraph, after which the gateway
 * completes the stream. In a query, or beside data, the same errors are ordinary ones.
 */
export const classifySubscriptionResult = (result: GraphQLResult): Classification | undefined =>
  hasNoData(result) && result.errors?.some(isSubgraphDown) ? RETRYABLE : undefined;

// Failures of `fetch` or of a socket

export function classifyNetwork(failure: unknown, stage: Stage): Classification {
  const { name, message, code } = rootCauseOf(failure);
  const { proxyStatus, isUnsendable, isTlsFailure } = readErrorCode(code, message);
  if (proxyStatus) return RETRYABLE_STATUSES.includes(proxyStatus) ? RETRYABLE : FINAL;
  const lacksFetch = name === 'ReferenceError';
  return lacksFetch || isUnsendable || (isTlsFailure && stage === 'handshake') ? FINAL : RETRYABLE;
}

/** Whether a failure before any response proves that the request did not leave. Every final one comes that early. */
export function provesUnsent(failure: unknown): boolean {
  const { message, code } = rootCauseOf(failure);
  return !!readErrorCode(code, message).isUnsent || !classifyNetwork(failure, 'handshake').retryable;
}

/** The platform's message for a failure, with its code. Empty if it gave none. */
export function networkReason(failure: unknown): string {
  const { message, code } = rootCauseOf(failure);
  return message.includes(code) ? message : `${message} (${code})`.trim();
}

// A socket's refusals, for which most servers give only a message

const ABOUT_CREDENTIALS = /auth(?:ent|ori[sz])|forbidden|credential|access.denied|jwt|token|session|api.?key|x-hasura/i;
/** A parser complains of tokens too. */
const ABOUT_SYNTAX = /syntax|unexpected token/i;
/**
 * An expiry, or any of Hasura's refusals. On the newer subprotocol Hasura gives those with close code 4403, and the
 * outcome must not depend on which subprotocol it picks.
 */
const RENEWABLE = /expired|could not verify jwt|x-hasura|authentication hook/i;
/** "join crashed" is Phoenix's reply when a channel's process dies. */
const ABOUT_AN_OUTAGE = /crashed|unavailable|shutting down|try again/i;

/** Hasura's words when its authentication webhook is down, which say nothing against the credentials. */
const WEBHOOK_IS_DOWN = /webhook authentication request failed|invalid response from authorization hook/i;

const isAboutCredentials = (words: string): boolean =>
  saysExpired(words) || (ABOUT_CREDENTIALS.test(words) && !ABOUT_SYNTAX.test(words));

/** Classifies a `connection_error`, an `error` with no id, or a refused join of a Phoenix channel. */
export function classifyRefusal(errors: readonly ServerError[], stage: Stage): Classification {
  const coded = classifyErrors(errors);
  if (coded) return coded;
  const words = wordsOf(errors);
  if (WEBHOOK_IS_DOWN.test(words)) return RETRYABLE;
  // gqlgen ends a working link with `connection_error`, as when it shuts down.
  const isRetryable = stage === 'working' || ABOUT_AN_OUTAGE.test(words);
  if (isAboutCredentials(words)) {
    return isRetryable || RENEWABLE.test(words) ? CREDENTIALS_EXPIRED : CREDENTIALS_REFUSED;
  }
  return isRetryable ? RETRYABLE : FINAL;
}

// An `endless` subscription, for which whatever is neither an event nor a rejection is an outage

/** Narrower than `ABOUT_CREDENTIALS`, since an outage may well speak of a session or of an authentication service. */
const REJECTS_THE_USER =
  /unauth(?:ent|ori[sz])|not.auth|authentication.(?:is.)?required|forbidden|prohibited|denied|permission|not.allowed|jwt|invalid.token|(?:log|sign)(?:ged|ed)?[ _-]in\b/i;
/** For the servers that give such an error no `locations`. */
const REJECTS_THE_DOCUMENT =
  /(?:validation|parse).(?:failed|error)|bad.user.input|persisted.?(?:query|document)|syntax error|cannot query field|variable "\$/i;

const rejectsTheUser = (error: ServerError): boolean => {
  const words = wordsOf([error]);
  const isRefusal =
    statusOf(error) === 401 || statusOf(error) === 403 || isExpiry(error) || REJECTS_THE_USER.test(words);
  return isRefusal && isAtRoot(error) && !ABOUT_AN_OUTAGE.test(words);
};

/** A source that fails to open has `locations` too, but its path is the root field. graphql-ruby's paths here are longer. */
const rejectsTheDocument = (error: ServerError): boolean =>
  (!!error.locations?.length && error.path?.length !== 1) || REJECTS_THE_DOCUMENT.test(wordsOf([error]));

/** Executing an event gives its result a `data` key, and its errors a `path` (GraphQL specification, section 7.1). */
export const belongsToAnEvent = (result: GraphQLResult): boolean =>
  'data' in result && !!result.errors?.some((error) => error.path?.length);

/** Whether a result with only errors turns down the user or the document. A document that has had an event is valid. */
export function isRejection(result: GraphQLResult, hasHadEvent: boolean): boolean {
  const { errors = [] } = result;
  return errors.some(rejectsTheUser) || (!hasHadEvent && !belongsToAnEvent(result) && errors.some(rejectsTheDocument));
}

/** Whether a transport's error is final only because the server's words are unknown to us. */
export function mayBeAnOutage(error: unknown, hasHadEvent: boolean): boolean {
  const { name, retryable, needsCredentials, status = 200, errors } = Object(error) as TransportServerError;
  const isAboutTheRequest = status >= 300 && status < 500;
  if (name !== 'TransportServerError' || retryable || needsCredentials || isAboutTheRequest) return false;
  return !!errors?.length && !isRejection({ errors }, hasHadEvent);
}

// WebSocket close codes: RFC 6455, section 7.4.1; from 4000, the graphql-transport-ws protocol

/** Every code that is not listed is retryable. */
const CLOSE_CODES: Partial<Record<number, Classification>> = {
  1002: FINAL, // Protocol error
  1003: FINAL, // Unsupported data
  1007: FINAL, // Invalid payload
  1008: FINAL, // Policy violation
  1009: FINAL, // Message too big
  1010: FINAL, // Missing extension
  3000: CREDENTIALS_EXPIRED, // Unauthorized, in IANA's registry
  4004: FINAL, // Bad response
  4005: FINAL, // Internal client error
  4400: FINAL, // Bad request
  4401: CREDENTIALS_REFUSED, // Unauthorized
  4403: CREDENTIALS_EXPIRED, // Forbidden
  4406: FINAL, // Subprotocol not acceptable
  4409: FINAL, // Subscriber already exists
  4429: FINAL, // Too many initialisation requests
  4500: FINAL, // Internal server error
};

const RETRYABLE_ONCE_WORKING = [
  1002, // Bandit's idle timeout
  4500, // graphql-ws, when one of the server's hooks throws
];

/** The codes with which a server closes a working socket over one request. */
const CAUSED_BY_A_REQUEST = [
  1009, // A request above the server's size limit
  4400, // Strawberry, at a syntax error
  4500, // graphql-ws, at a syntax error
];

/** Classifies the closing of a socket. `cause` is what its `error` event told, if anything. */
export function classifyClose(code: number, reason: string, cause: unknown, stage: Stage): Classification {
  if (!classifyNetwork(cause, stage).retryable) return FINAL;
  if (WEBHOOK_IS_DOWN.test(reason)) return RETRYABLE;
  const listed = stage === 'working' && RETRYABLE_ONCE_WORKING.includes(code) ? undefined : CLOSE_CODES[code];
  const byCode = listed ?? RETRYABLE;
  if (!isAboutCredentials(reason)) return byCode;
  return byCode.retryable || RENEWABLE.test(reason) ? CREDENTIALS_EXPIRED : CREDENTIALS_REFUSED;
}

export const mayBeCausedByARequest = (closeCode: number): boolean => CAUSED_BY_A_REQUEST.includes(closeCode);

// AppSync, whose errors have an `errorType` and may have an HTTP status as `errorCode`

/** Classifies an AppSync error that names no subscription. */
export function classifyAppSyncRefusal(errors: readonly ServerError[]): Classification {
  const has = (codes: number[], types: RegExp): boolean =>
    errors.some(({ errorCode = 0, errorType = '' }) => codes.includes(errorCode) || types.test(errorType));
  const coded = classifyErrors(errors);
  if (coded) return coded;
  if (has([401, 403], /Unauthorized/)) return CREDENTIALS_REFUSED;
  return has([400], /BadRequest|Unsupported/) ? FINAL : RETRYABLE;
}

/** Classifies an AppSync error for one subscription. Gives nothing for an ordinary rejection, which is a result. */
export function classifyAppSyncEnding(errors: readonly ServerError[]): Classification | undefined {
  const isOutage = ({ errorCode = 0, errorType = '' }: ServerError): boolean =>
    RETRYABLE_STATUSES.includes(errorCode) || /InternalFailure|ServiceUnavailable|Throttl/.test(errorType);
  // "Unauthorized" alone may also mean that the field is forbidden to this user.
  const hasExpired = ({ errorType = '', message }: ServerError): boolean =>
    /Unauthorized/.test(errorType) && /expired/i.test(message);
  if (errors.some(hasExpired)) return CREDENTIALS_REFUSED;
  return classifyErrors(errors) ?? (errors.some(isOutage) ? RETRYABLE : undefined);
}

// ActionCable

/** Classifies a `disconnect` message. Its `reconnect` is false when the server does not want the client back. */
export function classifyCableDisconnect(reason: unknown, reconnect: unknown): Classification {
  if (reason === 'unauthorized') return reconnect === true ? CREDENTIALS_EXPIRED : CREDENTIALS_REFUSED;
  return reconnect === false ? FINAL : RETRYABLE;
}
