import { defer, from, isObservable, Observable, of, take, throwIfEmpty } from 'rxjs';

/** A value, or a function that is asked for it anew on each attempt. */
export type Lazy<T> = T | (() => T | PromiseLike<T> | Observable<T>);

interface WithZone {
  Zone?: { current: { wrap: <F>(callback: F, source: string) => F } };
}

/** With zone.js, a value from inside Angular's zone would pull the connection that follows, and its timers, in there. */
const inSameZone = <T>(source: Observable<T>): Observable<T> =>
  new Observable((subscriber) => {
    const next = (value: T): void => subscriber.next(value);
    return source.subscribe({
      next: (globalThis as WithZone).Zone?.current.wrap(next, 'rxgql') ?? next,
      error: (error: unknown) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
  });

/** Reads a lazy option once. A plain value comes synchronously, so that virtual time stays in control. */
export const resolve$ = <T>(lazy: Lazy<T>, option: string): Observable<T> =>
  defer(() => {
    const value: unknown = typeof lazy === 'function' ? (lazy as () => unknown)() : lazy;
    const isAsync = isObservable(value) || typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';
    return isAsync
      ? from(value as Observable<T> | PromiseLike<T>).pipe(
          inSameZone,
          take(1),
          throwIfEmpty(() => new TypeError(`The Observable for ${option} completed without a value`)),
        )
      : of(value as T);
  });
