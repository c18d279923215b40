import { untracked, type NgZone } from '@angular/core';
import { Observable, type MonoTypeOperatorFunction } from 'rxjs';

/** Subscribes and unsubscribes outside the zone, since both can start timers, and notifies through `deliver`. */
const runOutside =
  <T>(zone: NgZone, deliver: (notify: () => void) => void): MonoTypeOperatorFunction<T> =>
  (source) =>
    new Observable((subscriber) => {
      const observer = {
        next: (value: T) => deliver(() => subscriber.next(value)),
        error: (error: unknown) => deliver(() => subscriber.error(error)),
        complete: () => deliver(() => subscriber.complete()),
      };
      // Untracked, or an `effect` that subscribes would come to depend on a signal that `headers` reads.
      const subscription = zone.runOutsideAngular(() => untracked(() => source.subscribe(observer)));
      return () => zone.runOutsideAngular(() => subscription.unsubscribe());
    });

/** Runs its source outside Angular's zone, and notifies inside it. */
export const deliverInZone = <T>(zone: NgZone): MonoTypeOperatorFunction<T> =>
  runOutside(zone, (notify) => zone.run(notify));

/** Runs its source outside Angular's zone and notifies there too, whatever zone the source is driven from. */
export const keepOutOfZone = <T>(zone: NgZone): MonoTypeOperatorFunction<T> =>
  runOutside(zone, (notify) => zone.runOutsideAngular(notify));
