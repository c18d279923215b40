import { asyncScheduler, defer, exhaustMap, filter, map, NEVER, repeat, Subject, takeUntil, tap, timer } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { TransportTimeoutError } from '../../errors/classes.js';
import { isOn } from '../../support/limits.js';
import type { HttpOptions } from './options.js';

/** Twice the slowest heartbeat of any known server, and a little more. */
const IDLE_AFTER_HEARTBEAT = 65_000;

/** The deadlines of one request, counted from now. */
export interface Deadlines {
  /** Fails its source once `timeout` has passed. */
  readonly timeout: <T>() => MonoTypeOperatorFunction<T>;
  /** Fails its source once that has been silent for `idleTimeout`. */
  readonly idle: <T>() => MonoTypeOperatorFunction<T>;
  /** Turns the default `idleTimeout` on. */
  readonly onHeartbeat: () => void;
}

const now = (): number => asyncScheduler.now();

/** Fails `limit` after `since()`. That may move on meanwhile, which is cheaper than a new timer for every chunk. */
const expiry$ = (problem: string, limit: number | undefined, since: () => number): Observable<never> =>
  isOn(limit)
    ? defer(() => timer(since() + limit - now())).pipe(
        // A late timer shows that the process was stalled, and the awaited bytes may be next in the queue.
        exhaustMap(() => timer(Math.min(now() - since() - limit, 1000))),
        repeat(),
        filter(() => now() - since() >= limit),
        map(() => {
          throw new TransportTimeoutError(`${problem} (${limit} ms)`);
        }),
      )
    : NEVER;

export const deadlines = ({ timeout, idleTimeout }: HttpOptions): Deadlines => {
  const startedAt = now();
  const heartbeat$ = new Subject<void>();
  return {
    timeout: () => takeUntil(expiry$('No response within timeout', timeout, () => startedAt)),
    idle: () => (source) =>
      defer(() => {
        // Unset until silence is watched for, which spares each chunk a look at the clock.
        let heardAt: number | undefined;
        const silence$ = defer(() => {
          heardAt = now();
          return expiry$(
            'The server was silent for idleTimeout',
            idleTimeout ?? IDLE_AFTER_HEARTBEAT,
            () => heardAt ?? 0,
          );
        });
        return source.pipe(
          tap(() => heardAt !== undefined && (heardAt = now())),
          takeUntil(idleTimeout === undefined ? heartbeat$.pipe(exhaustMap(() => silence$)) : silence$),
        );
      }),
    onHeartbeat: () => heartbeat$.next(),
  };
};
