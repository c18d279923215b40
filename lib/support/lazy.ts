import { defer, from, isObservable, of, take, throwIfEmpty, type Observable } from 'rxjs';
import { inSubscribersContext } from './async-context.js';

/** A value, or a function that is asked for it anew on each attempt. */
export type Lazy<T> = T | (() => T | PromiseLike<T> | Observable<T>);

/** Reads a lazy option once. A plain value comes synchronously, so that virtual time stays in control. */
export const resolve$ = <T>(lazy: Lazy<T>, option: string): Observable<T> =>
  defer(() => {
    const value: unknown = typeof lazy === 'function' ? (lazy as () => unknown)() : lazy;
    const isAsync = isObservable(value) || typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';
    return isAsync
      ? from(value as Observable<T> | PromiseLike<T>).pipe(
          inSubscribersContext,
          take(1),
          throwIfEmpty(() => new TypeError(`The Observable for ${option} completed without a value`)),
        )
      : of(value as T);
  });
