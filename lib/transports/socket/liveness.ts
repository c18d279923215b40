// A link can freeze without closing. These deadlines notice that.
import { distinctUntilChanged, EMPTY, exhaustMap, interval, merge, switchMap, takeUntil, tap } from 'rxjs';
import type { Observable, Subscription } from 'rxjs';
import { isOn } from '../../core/options.js';
import type { TransportError } from '../../errors/classes.js';
import { deadline$, now, type Deadline } from '../../errors/deadline.js';
import type { Operation, Peer } from './operation.js';
import type { ConnectionOptions } from './options.js';

/** The default `ackTimeout`. */
export const ACK_TIMEOUT = 10_000;

export const answerDeadline$ = (endpoint: string, deadline: Omit<Deadline, 'explain'>): Observable<never> =>
  deadline$({ ...deadline, explain: (setting) => `No answer from ${endpoint} within ${setting}` });

/** Fails when no message has come for the latest value of `limit$`. */
export const keepAlive$ = (
  endpoint: string,
  limit$: Observable<number | undefined>,
  lastMessageAt: () => number,
): Observable<never> =>
  limit$.pipe(
    distinctUntilChanged(),
    switchMap((limit) => answerDeadline$(endpoint, { option: 'keepAliveTimeout', limit, since: lastMessageAt })),
  );

/**
 * Pings, and fails when no message follows. Any message will do: the pong may be queued behind a backlog of events.
 *
 * ```
 * pings     ----p----p
 * message$  -----m-------
 * result    ------------#
 * ```
 */
export function pings$(
  endpoint: string,
  { pingInterval = 20_000, pongTimeout = 10_000 }: ConnectionOptions,
  sendPing: () => void,
  message$: Observable<unknown>,
): Observable<never> {
  if (!isOn(pingInterval)) return EMPTY;
  const pong$ = isOn(pongTimeout) ? answerDeadline$(endpoint, { option: 'pongTimeout', limit: pongTimeout }) : EMPTY;
  // The ping goes last, so that even an answer that comes at once is heard.
  const exchange$ = merge(pong$, EMPTY.pipe(tap({ subscribe: sendPing }))).pipe(takeUntil(message$));
  return interval(pingInterval).pipe(exhaustMap(() => exchange$));
}

/** Fails an operation that the server does not confirm in time. Unsubscribe from the result when it does. */
export function awaitConfirmation(operation: Operation, { endpoint }: Peer, limit = ACK_TIMEOUT): Subscription {
  const deadline = answerDeadline$(endpoint, { option: 'ackTimeout', limit }).subscribe({
    error: (error: TransportError) => operation.fail(error),
  });
  operation.subscriber.add(deadline);
  return deadline;
}

/** The operation is live from now: the wait for its confirmation does not count. */
export function confirm(operation: Operation): void {
  operation.startedAt = now();
  operation.announce();
}
