import { exhaustMap, interval, NEVER, takeUntil, tap, type Observable } from 'rxjs';
import { isOn } from '../../core/options.js';
import { deadline$ } from '../../errors/deadline.js';

export interface PingedLink {
  readonly endpoint: string;
  readonly sendPing: () => void;
  /** Emits when any bytes arrive. They count as the answer, since the pong may be queued behind a long message. */
  readonly received$: Observable<unknown>;
}

/**
 * Sends a ping frame (RFC 6455, section 5.5.2) at each interval, and fails if nothing arrives for an interval after one.
 *
 * ```
 * sendPing   ----p---p----
 * received$  -----r-------
 * result     ------------#
 * ```
 */
export function framePings$(period: number, { endpoint, sendPing, received$ }: PingedLink): Observable<never> {
  if (!isOn(period)) return NEVER;
  const explain = (setting: string): string => `No answer from ${endpoint} within ${setting}`;
  const answer$ = deadline$({ option: 'framePingInterval', limit: period, explain }).pipe(
    takeUntil(received$),
    tap({ subscribe: sendPing }),
  );
  return interval(period).pipe(exhaustMap(() => answer$));
}
