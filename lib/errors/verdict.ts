// The one place that decides whether a failure can pass. Every transport asks here, and spreads the answer into the
// error that it throws. To teach rxgql another server's way of failing, extend a table.
import type { GraphQLFormattedError } from 'graphql';
import { isObject } from '../operation/result.js';

export interface Verdict {
  readonly retryable: boolean;
  readonly needsCredentials?: true;
}

/** Another attempt may work. */
export const CAN_PASS: Verdict = { retryable: true };
/** The same request meets it again. */
export const FINAL: Verdict = { retryable: false };
/** The credentials were refused. Repeating them is useless, so only `withTokenRefresh` tries again. */
const CREDENTIALS_REFUSED: Verdict = { retryable: false, needsCredentials: true };
/** The credentials ran out. A plain retry may work too, since each attempt reads them anew. */
const CREDENTIALS_EXPIRED: Verdict = { retryable: true, needsCredentials: true };

/** A link is `working` once the server has accepted it. What is final in a handshake may then be a passing fault. */
export type Stage = 'handshake' | 'working';

// Servers' error codes

const ERROR_CODES = new Map<unknown, Verdict>([
  // Hive Gateway, at a deployment.
  ['SCHEMA_RELOAD', CAN_PASS],
  ['SHUTTING_DOWN', CAN_PASS],
  // Apollo Router and Hive Router, at a deployment.
  ['SUBSCRIPTION_SCHEMA_RELOAD', CAN_PASS],
  ['SUBSCRIPTION_CONFIG_RELOAD', CAN_PASS],
  // Apollo Router, when it has lost its socket to a subgraph.
  ['WEBSOCKET_MESSAGE_ERROR', CAN_PASS],
  ['WEBSOCKET_CLOSE_ERROR', CAN_PASS],
  ['SUBSCRIPTION_JWT_EXPIRED', CREDENTIALS_EXPIRED],
  // AWS, which gives its code as `errorType`.
  ['LimitExceededError', CAN_PASS],
  ['ExpiredTokenException', CREDENTIALS_REFUSED],
]);

type ServerError = GraphQLFormattedError & { readonly errorType?: string };

/** The verdict on errors that announce an outage or expired credentials. Ordinary GraphQL errors get none. */
export const judgeErrors = (errors: readonly ServerError[] = []): Verdict | undefined =>
  errors.map((error) => ERROR_CODES.get(error.extensions?.code ?? error.errorType)).find(Boolean);

// HTTP statuses

const PASSING_STATUSES = [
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
  /** Whether the body is the result of running the operation. */
  readonly wasExecuted: boolean;
  /** Whether the request was a WebSocket's upgrade. */
  readonly isUpgrade?: boolean;
}

export function judgeResponse({ status, hasRetryAfter, errors, wasExecuted, isUpgrade }: FailedResponse): Verdict {
  if (status === 401) return CREDENTIALS_REFUSED;
  const coded = judgeErrors(errors);
  if (coded) return coded;
  // GitHub throttles with 403, which only this header tells from a refusal.
  if (hasRetryAfter) return CAN_PASS;
  // An upgrade holds no operation that could be forbidden, and Phoenix refuses a bad token with 403.
  if (status === 403 && isUpgrade) return CREDENTIALS_REFUSED;
  // Hot Chocolate 13 sends a resolver's error under 500, and the resolver would fail again.
  if (status === 500 && wasExecuted) return FINAL;
  return PASSING_STATUSES.includes(status) ? CAN_PASS : FINAL;
}

// Network codes

/** A request that undici will not send, such as one with a hop-by-hop header. */
const UNSENDABLE = /INVALID_ARG|NOT_SUPPORTED|REQ_CONTENT_LENGTH/;
/** In a handshake, a rejected certificate or a bad key. On a working link, a damaged record. */
const TLS_FAILURE = /CERT|_O?SSL_|SIGNATURE|_CA$/;
/** No connection came about, so nothing can have reached the server. */
const NEVER_CONNECTED = /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT/i;

interface NetworkFailure {
  readonly name?: string;
  readonly message: string;
  readonly code: string;
}

/** Node keeps the reason, with its code, at the end of a chain of causes. A browser tells next to nothing. */
function rootOf(failure: unknown): NetworkFailure {
  const { cause, name, message = '', code } = Object(failure) as Partial<Error> & { code?: unknown };
  return isObject(cause) ? rootOf(cause) : { name, message, code: typeof code === 'string' ? code : '' };
}

/** The verdict on what `fetch` or a socket failed with. */
export function judgeNetwork(failure: unknown, stage: Stage): Verdict {
  const { name, code } = rootOf(failure);
  const lacksFetch = name === 'ReferenceError';
  if (lacksFetch || UNSENDABLE.test(code)) return FINAL;
  return stage === 'handshake' && TLS_FAILURE.test(code) ? FINAL : CAN_PASS;
}

/** Whether a failure of `fetch` or a socket proves that the request did not leave. */
export function provesUnsent(failure: unknown): boolean {
  return NEVER_CONNECTED.test(rootOf(failure).code);
}

/** The platform's words for a failure of `fetch` or a socket, with its code. Empty if it gave none. */
export function networkReason(failure: unknown): string {
  const { message, code } = rootOf(failure);
  return message.includes(code) ? message : `${message} (${code})`.trim();
}
