// The errors that quote a server. Each takes the redactor of the request or socket that the text came over.
import type { GraphQLFormattedError } from 'graphql';
import { isObject, messagesOf, toErrors } from '../core/result.js';
import { TransportProtocolError, TransportServerError, type TransportErrorOptions } from './classes.js';
import { classifyResponse } from './classify.js';
import type { Redact } from './redact.js';

const EXCERPT_LENGTH = 120;

/** The start of a text. It is redacted before it is cut, since a cut could leave a credential too short to recognise. */
export const excerpt = (text: string, redact: Redact): string =>
  redact(text.trim().slice(0, EXCERPT_LENGTH * 10)).slice(0, EXCERPT_LENGTH);

/** A protocol error that quotes the start of the offending text. */
export const protocolError = (problem: string, text: string, redact: Redact): TransportProtocolError =>
  new TransportProtocolError(`${problem}: ${JSON.stringify(excerpt(text, redact))}`);

export const redactErrors = (errors: readonly GraphQLFormattedError[], redact: Redact): GraphQLFormattedError[] =>
  errors.map((error) => ({ ...error, message: redact(error.message) }));

/** The error for a server that refuses or aborts with GraphQL errors. `facts` must include its classification. */
export function serverError(
  problem: string,
  given: readonly GraphQLFormattedError[],
  redact: Redact,
  facts: TransportErrorOptions,
): TransportServerError {
  const errors = redactErrors(given, redact);
  return new TransportServerError(`${problem}: ${messagesOf(errors)}`, { ...facts, errors });
}

/** `Retry-After` is seconds or a date (RFC 9110, section 10.2.3). */
function retryAfterOf(headers: Headers): number | undefined {
  const value = headers.get('retry-after') ?? '';
  const untilDate = value.endsWith('GMT') ? Date.parse(value) - Date.now() : NaN;
  const delay = /^[\d.]+$/.test(value) ? Number(value) * 1000 : untilDate;
  // A skewed clock can suggest no wait at all, which would make a busy loop of the retries.
  return delay > 0 ? delay : undefined;
}

/** A response with a failing status, as far as it could be read. */
export interface Refusal {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
  /** The text, parsed, if it is JSON. */
  readonly body?: unknown;
  readonly isUpgrade?: boolean;
}

/** The error for a failing status. It keeps the `errors` and the partial `data` of the body. */
export function statusError({ status, headers, text, body, isUpgrade }: Refusal, redact: Redact): TransportServerError {
  const result = isObject(body) ? body : {};
  const errors = toErrors(result.errors);
  const wasExecuted = errors.length > 0 && ('data' in result || errors.some((error) => error.path));
  // Errors get logged, and a session cookie must not be.
  const shownHeaders = new Headers(headers);
  shownHeaders.delete('set-cookie');

  const problem = `The server answered with status ${status}`;
  const facts = {
    ...classifyResponse({ status, hasRetryAfter: headers.has('retry-after'), errors, text, wasExecuted, isUpgrade }),
    retryAfter: retryAfterOf(headers),
    status,
    headers: shownHeaders,
    ...(isObject(result.data) && { data: result.data }),
  };
  if (errors.length) return serverError(problem, errors, redact, facts);
  const reason = excerpt(text.replace(/\s+/g, ' '), redact);
  return new TransportServerError(reason ? `${problem}: ${reason}` : problem, facts);
}
