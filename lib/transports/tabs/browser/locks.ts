// Web Locks as Observables: https://w3c.github.io/web-locks/
// The browser releases the locks of a tab that closes or crashes, which is how the other tabs learn of it.
import { defer, dematerialize, EMPTY, map, materialize, Observable, switchMap, take } from 'rxjs';

/** Emits true when the lock is granted, and holds it until unsubscribed. If it is stolen, emits false and completes. */
export const hold$ = (locks: LockManager, name: string, options: LockOptions = {}): Observable<boolean> =>
  new Observable((subscriber) => {
    const waiting = new AbortController();
    const unsubscribed = new Promise<void>((resolve) => subscriber.add(() => resolve()));
    let wasGranted = false;

    const onGranted = (): Promise<void> => {
      wasGranted = true;
      subscriber.next(true);
      return unsubscribed;
    };
    const onRejected = (error: unknown): void => {
      // A lock can be stolen before its callback has run, so the error's name counts too.
      const wasStolen = wasGranted || (error as Partial<Error> | undefined)?.name === 'AbortError';
      if (wasStolen) {
        subscriber.next(false);
        subscriber.complete();
      } else {
        subscriber.error(error);
      }
    };

    // A request that steals never waits, and the specification forbids it a signal.
    locks.request(name, options.steal ? options : { ...options, signal: waiting.signal }, onGranted).catch(onRejected);
    return () => {
      if (!wasGranted) waiting.abort();
    };
  });

/** Runs `work$` with a lock held. Completes when the work does, or when the lock is stolen. */
export const whileHolding$ = <T>(locks: LockManager, name: string, work$: Observable<T>): Observable<T> =>
  hold$(locks, name).pipe(
    switchMap((isHeld) => (isHeld ? work$ : EMPTY).pipe(materialize())),
    dematerialize(),
  );

/** Emits once the holder of a lock has let go of it. The request is shared, so a frozen watcher blocks no other. */
export const released$ = (locks: LockManager, name: string): Observable<unknown> =>
  hold$(locks, name, { mode: 'shared' }).pipe(take(1));

/** Takes a lock from its holder, and lets go of it. */
export const breakLock$ = (locks: LockManager, name: string): Observable<unknown> =>
  hold$(locks, name, { steal: true }).pipe(take(1));

/** The names of the origin's locks that have a holder, not counting watchers. */
export const heldLocks$ = (locks: LockManager): Observable<string[]> =>
  defer(() => locks.query()).pipe(
    map(({ held = [] }) => held.filter(({ mode }) => mode === 'exclusive').map(({ name = '' }) => name)),
  );
