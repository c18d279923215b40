import { distinctUntilChanged, identity, of, pipe, Subject, switchMap, takeUntil, tap } from 'rxjs';
import type { BehaviorSubject, MonoTypeOperatorFunction, Observable } from 'rxjs';
import { isOn } from '../../core/options.js';
import { deadline$, heartbeatPace, now } from '../../errors/deadline.js';
import type { HttpOptions } from './options.js';

/** The deadlines of one attempt. Each fails the source that it is applied to. */
export interface Deadlines {
  /** `timeout`, counted from the attempt's start. */
  readonly timeout: <T>() => MonoTypeOperatorFunction<T>;
  /** `idleTimeout`, counted from the source's latest value. */
  readonly idle: <T>() => MonoTypeOperatorFunction<T>;
  /** The same for a stream, where heartbeats set the default. Give `onHeartbeat` to its decoder. */
  readonly idleStream: () => { idle: MonoTypeOperatorFunction<Uint8Array>; onHeartbeat?: () => void };
  /** When the latest bytes came. It is kept only while there is an idle deadline. */
  readonly heardAt: () => number;
}

export function deadlines({ timeout, idleTimeout }: HttpOptions, paused$?: BehaviorSubject<boolean>): Deadlines {
  const startedAt = now();
  // Unset until there is a limit, which spares each chunk a look at the clock.
  let heardAt: number | undefined;

  const timeout$ = deadline$({
    option: 'timeout',
    limit: timeout,
    explain: (setting) => `No response within ${setting}`,
    since: () => startedAt,
  });

  /**
   * Fails its source after a silence as long as the latest limit. The idle timer stops while the consumer has paused
   * reading.
   */
  function silence<T>(limit$: Observable<number>): MonoTypeOperatorFunction<T> {
    const hear = (): void => {
      if (heardAt !== undefined) heardAt = now();
    };
    const expiry$ = (limit: number): Observable<never> => {
      heardAt = now();
      return deadline$({
        option: 'idleTimeout',
        limit,
        explain: (setting) => `The server was silent for ${setting}, or a proxy is buffering its response`,
        since: () => heardAt ?? 0,
      });
    };
    const unlessPaused$ = (limit: number): Observable<never> =>
      paused$ ? paused$.pipe(switchMap((isPaused) => (isPaused ? [] : expiry$(limit)))) : expiry$(limit);
    return pipe(tap<T>(hear), takeUntil(limit$.pipe(switchMap(unlessPaused$))));
  }

  const idle = <T>(): MonoTypeOperatorFunction<T> => (isOn(idleTimeout) ? silence(of(idleTimeout)) : identity);

  return {
    timeout: () => (isOn(timeout) ? takeUntil(timeout$) : identity),
    idle,
    heardAt: () => heardAt ?? now(),
    idleStream: () => {
      if (idleTimeout !== undefined) return { idle: idle() };
      // A server without heartbeats may rightly be silent for hours, so the default waits for the first one.
      const limit$ = new Subject<number>();
      const nextLimit = heartbeatPace();
      return { idle: silence(limit$.pipe(distinctUntilChanged())), onHeartbeat: () => limit$.next(nextLimit()) };
    },
  };
}
