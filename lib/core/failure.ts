import { TransportError, TransportProtocolError, type TransportErrorOptions } from './errors.js';
import type { GraphQLRequest } from './request.js';
import { isObject } from './result.js';

/** A URL as a message may show it: without user, password, query string or fragment. */
export const endpointOf = (url: string): string => url.replace(/[?#][^]*/, '').replace(/^([^/]*\/\/)?[^/]*@/, '$1');

/** A protocol error that quotes the start of the offending text. */
export const protocolError = (problem: string, text: string): TransportProtocolError =>
  new TransportProtocolError(`${problem}: ${JSON.stringify(text.trim().slice(0, 120))}`);

/** A copy of an error with another message or other facts. One error may be shared by many operations. */
export const amend = (error: TransportError, message: string, facts?: TransportErrorOptions): TransportError =>
  new (error.constructor as typeof TransportError)(message, Object.assign({ cause: error.cause }, error, facts));

/** The error for a request that may have reached the server: a mutation must not run twice. */
export const afterSending = (error: unknown, request: Pick<GraphQLRequest, 'kind'>): unknown =>
  request.kind === 'mutation' && error instanceof TransportError && error.retryable
    ? amend(error, `${error.message}; the mutation may have run`, { retryable: false })
    : error;

/**
 * Explains why a connection failed. `fetch` and WebSocket on Node keep the reason at the end of a chain of causes;
 * browsers tell nothing.
 */
export const diagnose = (error: unknown): { reason: string; retryable: boolean; unsent: boolean } => {
  const { cause, code = '', message = '' } = Object(error) as { cause?: unknown; code?: string; message?: string };
  if (isObject(cause)) return diagnose(cause);
  const rejectedCertificate = /CERT|_SSL_|SIGNATURE|_CA$/.test(code);
  return {
    reason: message.includes(code) ? message : `${message} (${code})`.trim(),
    retryable: !rejectedCertificate,
    unsent: /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT/.test(code),
  };
};
