import { asyncScheduler, defer, exhaustMap, filter, map, NEVER, repeat, timer, type Observable } from 'rxjs';
import { isOn } from '../core/options.js';
import { TransportTimeoutError } from './classes.js';

/** The longest extra wait that a late timer earns. */
const MAX_GRACE = 1000;

export interface Deadline {
  /** The name of the option that sets it. */
  readonly option: string;
  /** In milliseconds. Unset, 0 and `Infinity` turn it off. */
  readonly limit: number | undefined;
  /** The error's message, given the option and its limit as in `timeout (500 ms)`. */
  readonly explain: (setting: string) => string;
  /**
   * The moment from which the limit counts. Default: that of subscribing. To bound a silence, give the time of the
   * latest message: moving a number is much cheaper than a new timer for each one.
   */
  readonly since?: () => number;
}

/** The time on RxJS's clock, which a `TestScheduler` controls. */
export const now = (): number => asyncScheduler.now();

/**
 * Fails with a `TransportTimeoutError` once a limit has passed, and never emits. Every deadline in rxgql is one of these.
 *
 * A timer that fires late shows that the page or process was stalled, and the awaited message may be next in the
 * queue. So the error waits as long as the timer was late, up to a second.
 *
 * ```
 * since()  0-2--5
 *          deadline$({ limit: 4, since })
 * result   ---------#
 * ```
 */
export function deadline$({ option, limit, explain, since }: Deadline): Observable<never> {
  if (!isOn(limit)) return NEVER;
  return defer(() => {
    const subscribedAt = now();
    const remaining = (): number => (since?.() ?? subscribedAt) + limit - now();
    return defer(() => timer(remaining())).pipe(
      exhaustMap(() => timer(Math.min(-remaining(), MAX_GRACE))),
      repeat(),
      filter(() => remaining() <= 0),
      map(() => {
        throw new TransportTimeoutError(explain(`${option} (${limit} ms)`), { option, limit });
      }),
    );
  });
}

/** The lowest default limit: twice the slowest default heartbeat of any known server (async-graphql's 30 s), and the margin. */
const SHORTEST_LIMIT = 65_000;
const MARGIN = 5000;

/**
 * Works out the default deadline for a connection's silence. Call the result at each heartbeat; it gives the limit from then
 * on. That allows for one heartbeat to go missing, since Spring skips the one that follows an event.
 */
export function heartbeatPace(): () => number {
  let beatAt = now();
  let previousGap = 0;
  return () => {
    const gap = now() - beatAt;
    // The longer of two gaps: heartbeats that a proxy held back arrive together.
    const interval = Math.max(gap, previousGap);
    beatAt += gap;
    previousGap = gap;
    return Math.max(2 * interval + MARGIN, SHORTEST_LIMIT);
  };
}
