import { asyncScheduler, debounceTime, map, NEVER, startWith, switchMap, takeUntil, timer, timestamp } from 'rxjs';
import type { Observable } from 'rxjs';
import { TransportTimeoutError } from '../../errors/classes.js';
import { isOn } from '../../support/limits.js';

/** The default `ackTimeout`. */
export const ACK_TIMEOUT = 10_000;

/**
 * Fails after `duration`, which starts over with each value of `reset$`.
 *
 * A timer that fires late shows that the page or process was stalled, and the awaited message may be next in the
 * queue. So the verdict waits as long as the timer was late, up to a second.
 *
 * ```
 * reset$  --x--x------
 *         deadline$(4, ...)
 * result  ---------#
 * ```
 */
export const deadline$ = (
  duration: number | undefined,
  option: string,
  endpoint: string,
  reset$: Observable<unknown> = NEVER,
): Observable<never> =>
  isOn(duration)
    ? reset$.pipe(
        startWith(0),
        timestamp(),
        debounceTime(duration),
        switchMap((last) =>
          timer(Math.min(asyncScheduler.now() - last.timestamp - duration, 1000)).pipe(takeUntil(reset$)),
        ),
        map(() => {
          throw new TransportTimeoutError(`No answer from ${endpoint} within ${option} (${duration} ms)`);
        }),
      )
    : NEVER;
