// Some servers end a whole socket over one request, and do not say which. graphql-ws does so at a syntax error. If all
// operations were retried, that request would end each new socket too; if none were, it would end the others for good.
import { now } from '../../deadline/deadline.js';
import { amend } from '../../errors/attempt.js';
import type { TransportError } from '../../errors/classes.js';
import { judgeBlame } from '../../errors/verdict.js';
import { ACK_TIMEOUT } from './liveness.js';
import { forEachOperation, type Operation } from './operation.js';
import { isWellFormed } from './syntax.js';

/** The operations with a syntax error or, failing that, those that were sent last, just now, and have had no answer. */
function culpritsAmong(operations: Operation[]): Operation[] {
  const unanswered = operations.filter(({ stage }) => stage !== 'answered');
  const documents = new Set(unanswered.map(({ request }) => request.query));
  const malformed = new Set([...documents].filter((query) => !isWellFormed(query)));
  if (malformed.size) return unanswered.filter(({ request }) => malformed.has(request.query));

  const lastSentAt = operations.reduce((last, { startedAt }) => Math.max(last, startedAt), now() - ACK_TIMEOUT);
  return unanswered.filter(({ startedAt }) => startedAt === lastSentAt);
}

/** How a socket's operations are to fail. */
export interface SocketFailure {
  readonly error: TransportError;
  /** Whether one of the requests may be the cause. */
  readonly blamesRequest?: boolean;
  /** When the link was last known to work. Default: now. */
  readonly liveUntil?: number;
}

/** Fails the operations that were sent over one socket. */
export function failTogether(operations: Operation[], { error, blamesRequest, liveUntil }: SocketFailure): void {
  const culprits = new Set(blamesRequest && !error.needsCredentials ? culpritsAmong(operations) : []);
  forEachOperation(operations, (operation) =>
    operation.fail(culprits.size ? amend(error, judgeBlame(culprits.has(operation))) : error, { liveUntil }),
  );
}
