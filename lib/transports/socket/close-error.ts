import type { CloseCode } from 'graphql-ws';
import { diagnose } from '#diagnose';
import { TransportConnectionError, TransportServerError, type TransportError } from '../../errors/classes.js';

/** Normal, going away, no status, dropped: the link ended, and nobody was at fault. */
const PLAIN = [1000, 1001, 1005, 1006];

/** The codes that another attempt would meet again. Every other one can pass, `Forbidden` with new credentials. */
const FINAL = [
  1002,
  1003,
  1007,
  1008,
  1009,
  1010,
  4004 satisfies CloseCode.BadResponse,
  4005 satisfies CloseCode.InternalClientError,
  4400 satisfies CloseCode.BadRequest,
  4401 satisfies CloseCode.Unauthorized,
  4406 satisfies CloseCode.SubprotocolNotAcceptable,
  4409 satisfies CloseCode.SubscriberAlreadyExists,
  4429 satisfies CloseCode.TooManyInitialisationRequests,
  4500 satisfies CloseCode.InternalServerError,
];

/** The error for a socket that closed by itself. `cause` is what its `error` event told, if anything. */
export const closeError = (
  endpoint: string,
  { code, reason }: Pick<CloseEvent, 'code' | 'reason'>,
  cause?: unknown,
): TransportError => {
  const diagnosis = diagnose(cause);
  const why = reason || diagnosis.reason;
  return new (PLAIN.includes(code) ? TransportConnectionError : TransportServerError)(
    `The connection to ${endpoint} closed with code ${code}${why && `: ${why}`}`,
    { closeCode: code, retryable: diagnosis.retryable && !FINAL.includes(code), cause },
  );
};
