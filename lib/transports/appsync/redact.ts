import type { GraphQLFormattedError } from 'graphql';
import { TransportServerError } from '../../errors/classes.js';
import { amend } from '../../errors/old-failure.js';

/** AWS explains a wrong signature by quoting the request that it expected, with the session token in it. */
const redact = (message: string): string => message.replace(/(x-amz-security-token:)[^\s\\']+/gi, '$1…');

export const redactErrors = (errors: readonly GraphQLFormattedError[]): GraphQLFormattedError[] =>
  errors.map((error) => ({ ...error, message: redact(error.message) }));

export const redactFailure = (error: unknown): unknown =>
  error instanceof TransportServerError
    ? amend(error, redact(error.message), { errors: error.errors && redactErrors(error.errors) })
    : error;
