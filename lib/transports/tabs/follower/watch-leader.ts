import { catchError, defer, ignoreElements, interval, merge, of, repeat, startWith, takeUntil, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import { deadline$, now } from '../../../errors/deadline.js';

/** The wait between an answer and the next ping. */
const PING_INTERVAL = 1000;
/** A first ping is lost if the browser has not yet registered the new leader's channel, so pings are repeated. */
const PING_REPEAT = 500;
/** A tab that owes an answer and says nothing for this long is taken to be frozen. */
export const SILENCE_LIMIT = 3000;

export interface Watched {
  readonly ping: () => void;
  readonly pong$: Observable<unknown>;
  /** The time of the leader's latest message. A pong may be queued behind many results. */
  readonly heardAt: () => number;
}

/**
 * Emits once the leader has stopped answering. A frozen tab keeps its locks, so only its silence gives it away.
 *
 * The leader answers pings instead of sending a heartbeat: a browser slows the timers of a hidden tab to one a minute,
 * but not its messages.
 */
export function leaderFellSilent$({ ping, pong$, heardAt }: Watched): Observable<unknown> {
  const roundTrip$ = defer(() => {
    const pingedAt = now();
    const since = (): number => Math.max(pingedAt, heardAt());
    const silence$ = deadline$({ option: 'silence', limit: SILENCE_LIMIT, since, explain: String });
    const pings$ = interval(PING_REPEAT).pipe(startWith(0), tap(ping), ignoreElements());
    return merge(silence$, pings$).pipe(takeUntil(pong$));
  });
  return roundTrip$.pipe(
    repeat({ delay: PING_INTERVAL }),
    catchError((error: unknown) => of(error)),
  );
}
