// How a socket's failure reaches the operations on it.
import { catchError, defer, finalize, throwError, type Observable } from 'rxjs';
import { failUnlessLeaving$, watchLeaving } from '#page';
import { amend } from '../../errors/attempt.js';
import { TransportConnectionError, TransportServerError, type TransportError } from '../../errors/classes.js';
import { classifyClose, FINAL, networkReason, RETRYABLE, type Stage } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { ACK_TIMEOUT } from './liveness.js';
import { forEachOperation, type Operation, type Peer } from './operation.js';
import type { Closing } from './socket-events.js';
import { isWellFormed } from './syntax.js';

/** Normal, going away, no status, dropped: with these the link ended, and the server refused nothing. */
const PLAIN_CLOSE_CODES = [1000, 1001, 1005, 1006];

/** The error for a socket that closed by itself. */
export function closeError(peer: Peer, { code, reason, cause }: Closing, stage: Stage): TransportError {
  const why = reason ? peer.redactorFor()(reason) : networkReason(cause);
  const message = `The connection to ${peer.endpoint} closed with code ${code}${why && `: ${why}`}`;
  const facts = { ...classifyClose(code, reason, cause, stage), closeCode: code, cause };
  return PLAIN_CLOSE_CODES.includes(code)
    ? new TransportConnectionError(message, facts)
    : new TransportServerError(message, facts);
}

const failure$ = (error: unknown): Observable<never> =>
  error instanceof TransportConnectionError ? failUnlessLeaving$(error) : throwError(() => error);

/** A browser closes a page's sockets when the page is left, and that is no error. */
export const unlessPageIsLeft = <T>(source: Observable<T>): Observable<T> =>
  defer(() => source.pipe(catchError(failure$), finalize(watchLeaving())));

/**
 * The operations that probably made the server close the socket: those with a syntax error or, failing that, those that
 * were sent last, just now, and have had no answer.
 */
function likelyCausesAmong(operations: Operation[]): Operation[] {
  const unanswered = operations.filter(({ stage }) => stage !== 'answered');
  const documents = new Set(unanswered.flatMap(({ request }) => (request.isTrusted ? [] : request.query)));
  const malformed = new Set([...documents].filter((query) => !isWellFormed(query)));
  if (malformed.size) return unanswered.filter(({ request }) => malformed.has(request.query));

  const lastSentAt = operations.reduce((last, { startedAt }) => Math.max(last, startedAt), now() - ACK_TIMEOUT);
  return unanswered.filter(({ startedAt }) => startedAt === lastSentAt);
}

/** How a socket's operations are to fail. */
export interface SocketFailure {
  readonly error: TransportError;
  /** Whether one of the requests may be the cause. */
  readonly mayBeOneRequest?: boolean;
  /** When the link was last known to work. Default: now. */
  readonly liveUntil?: number;
}

/**
 * Fails the operations that were sent over one socket.
 *
 * Some servers end a whole socket over one request, and do not say which. graphql-ws does so at a syntax error. If all
 * operations were retried, that request would end each new socket too; if none were, it would end the others for good.
 */
export function failTogether(operations: Operation[], { error, mayBeOneRequest, liveUntil }: SocketFailure): void {
  const causes = new Set(mayBeOneRequest && !error.needsCredentials ? likelyCausesAmong(operations) : []);
  forEachOperation(operations, (operation) => {
    const own = causes.size ? amend(error, causes.has(operation) ? FINAL : RETRYABLE) : error;
    operation.fail(own, { liveUntil });
  });
}
