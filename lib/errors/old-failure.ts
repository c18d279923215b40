import { TransportError, TransportProtocolError, type TransportErrorOptions } from './classes.js';
import type { GraphQLRequest } from '../operation/request.js';

/** A URL as a message may show it: without user, password, query string or fragment. */
export const endpointOf = (url: string): string => url.replace(/[?#][^]*/, '').replace(/^([^/]*\/\/)?[^/]*@/, '$1');

/** A protocol error that quotes the start of the offending text. */
export const protocolError = (problem: string, text: string): TransportProtocolError =>
  new TransportProtocolError(`${problem}: ${JSON.stringify(text.trim().slice(0, 120))}`);

/** A copy of an error with another message or other facts. One error may be shared by many operations. */
export const amend = <E extends TransportError>(error: E, message: string, facts?: TransportErrorOptions): E =>
  new (error.constructor as new (message: string, facts: TransportErrorOptions) => E)(
    message,
    Object.assign({ cause: error.cause }, error, facts),
  );

/** The error for a request that may have reached the server: a mutation must not run twice. */
export const afterSending = (error: unknown, request: Pick<GraphQLRequest, 'kind'>): unknown =>
  request.kind === 'mutation' && error instanceof TransportError && error.retryable
    ? amend(error, `${error.message}; the mutation may have run`, { retryable: false })
    : error;
