// An async context is zone.js's zone in a browser, and the stores of `AsyncLocalStorage` on a server, where an app keeps
// the user of each request. A promise keeps the context of whoever awaits it, but an Observable does not: its subscribers
// all run in the context of whoever made it emit. So wherever operations wait for one and the same thing, such as a
// refresh or a socket, each must go back to its own context. Otherwise it would read another user's `headers`, or start
// its timers inside Angular's zone, which keeps the application from becoming stable.
import { defer, from, Observable, race, timer, type MonoTypeOperatorFunction } from 'rxjs';

/** Both are read from the global object, since a transport has no injector, and a browser has no `node:` modules. */
interface Runtime {
  readonly Zone?: { readonly current: { run: (action: () => void) => void } };
  readonly process?: { getBuiltinModule?: (name: string) => AsyncHooks | undefined };
}

interface AsyncHooks {
  readonly AsyncResource: new (type: string) => { runInAsyncScope: (action: () => void) => void };
}

/** Runs an action in the async context that was captured. */
export type Context = (action: () => void) => void;

export function captureContext(): Context {
  const { Zone, process } = globalThis as Runtime;
  const zone = Zone?.current;
  const hooks = process?.getBuiltinModule?.('node:async_hooks');
  const resource = hooks && new hooks.AsyncResource('rxgql');
  return (action) => {
    const inZone = zone ? (): void => zone.run(action) : action;
    if (resource) resource.runInAsyncScope(inZone);
    else inZone();
  };
}

/** Delivers values, the error and the completion in a context. */
export const deliverIn =
  <T>(context: Context): MonoTypeOperatorFunction<T> =>
  (source) =>
    new Observable((subscriber) =>
      source.subscribe({
        next: (value) => context(() => subscriber.next(value)),
        error: (error: unknown) => context(() => subscriber.error(error)),
        complete: () => context(() => subscriber.complete()),
      }),
    );

/** Delivers them in the context in which the subscriber subscribed. */
export const inSubscribersContext = <T>(source: Observable<T>): Observable<T> =>
  defer(() => source.pipe(deliverIn(captureContext())));

/**
 * Emits at the end of this tick. `asapScheduler` would too, but all of an app shares its queue, and one action that
 * throws cancels the rest. The timer wins only under a `TestScheduler`, where no promise settles.
 */
export const endOfTick$ = (): Observable<unknown> => race(from(Promise.resolve()), timer(0));
