import { from, Observable, race, timer } from 'rxjs';

interface WithZone {
  Zone?: { current: { wrap: <F>(callback: F, source: string) => F } };
}

/**
 * Delivers values in the zone of the subscriber, as zone.js itself does for a promise. Without this, a token that a
 * store emits inside Angular's zone would pull the connection that waits for it in there, and its timers would keep the
 * application from becoming stable. It reads the global, since a transport has no injector to ask for `NgZone`.
 */
export const inSubscribersContext = <T>(source: Observable<T>): Observable<T> =>
  new Observable((subscriber) => {
    const next = (value: T): void => subscriber.next(value);
    return source.subscribe({
      next: (globalThis as WithZone).Zone?.current.wrap(next, 'rxgql') ?? next,
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
  });

/**
 * Emits at the end of this tick. `asapScheduler` would too, but all of an app shares its queue, and one action that
 * throws cancels the rest. The timer wins only under a `TestScheduler`, where no promise settles.
 */
export const endOfTick$ = (): Observable<unknown> => race(from(Promise.resolve()), timer(0));
