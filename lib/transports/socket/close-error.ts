import { failUnlessLeaving$, watchLeaving } from '#page';
import { catchError, defer, finalize, throwError, type Observable } from 'rxjs';
import { TransportConnectionError, TransportServerError, type TransportError } from '../../errors/classes.js';
import { judgeClose, networkReason, type Stage } from '../../errors/verdict.js';
import type { Peer } from './operation.js';
import type { Closing } from './socket-events.js';

/** Normal, going away, no status, dropped: with these the link ended, and the server refused nothing. */
const PLAIN_CLOSE_CODES = [1000, 1001, 1005, 1006];

/** The error for a socket that closed by itself. */
export function closeError(peer: Peer, { code, reason, cause }: Closing, stage: Stage): TransportError {
  const why = reason ? peer.redactorFor()(reason) : networkReason(cause);
  const message = `The connection to ${peer.endpoint} closed with code ${code}${why && `: ${why}`}`;
  const facts = { ...judgeClose(code, reason, cause, stage), closeCode: code, cause };
  return PLAIN_CLOSE_CODES.includes(code)
    ? new TransportConnectionError(message, facts)
    : new TransportServerError(message, facts);
}

const failure$ = (error: unknown): Observable<never> =>
  error instanceof TransportConnectionError ? failUnlessLeaving$(error) : throwError(() => error);

/** A browser closes a page's sockets when the page is left, and that is no error. */
export const unlessPageIsLeft = <T>(source: Observable<T>): Observable<T> =>
  defer(() => source.pipe(catchError(failure$), finalize(watchLeaving())));
