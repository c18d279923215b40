// Runs the subscription of a `liveState`, and tells all that happens to it as one stream of events.
import { asapScheduler, defer, EMPTY, finalize, merge, of, scheduled, Subject, switchMap, tap } from 'rxjs';
import type { Observable, ObservableInput } from 'rxjs';
import type { BackoffOptions } from '../recovery/retry.js';
import { retryAndReport } from './retry-and-report.js';

/** What `liveState` hands to `changes`. Pass all of it on to `subscribe$`. */
export interface ChangesOptions {
  readonly onStart: () => void;
  /** Tells of a drop that middleware retries, as `withRetry` does. */
  readonly onStop: () => void;
  /** Asks for the first data before the subscription has started. A server render calls it. */
  readonly loadAtOnce: () => void;
}

export type ChangesEvent<TChange> =
  | { readonly type: 'started' }
  | { readonly type: 'changed'; readonly change: TChange }
  | { readonly type: 'lost'; readonly error?: unknown }
  | { readonly type: 'loadAtOnce' };

export function watchChanges<TChange>(
  changes: (options: ChangesOptions) => ObservableInput<TChange>,
  backoff: BackoffOptions,
): Observable<ChangesEvent<TChange>> {
  type Event = ChangesEvent<TChange>;

  return defer(() => {
    const signals$ = new Subject<Event>();
    const isStopped$ = new Subject<boolean>();

    // `onStop` also comes just before an error or a completion. It means a retry further in only if neither follows.
    const stops$ = isStopped$.pipe(
      switchMap((isStopped) => (isStopped ? scheduled(of<Event>({ type: 'lost' }), asapScheduler) : EMPTY)),
    );

    const attempt$ = defer(() => {
      let hasStarted = false;
      const onStart = (): void => {
        hasStarted = true;
        isStopped$.next(false);
        signals$.next({ type: 'started' });
      };
      // A source may never call `onStart`. Its first change, or its completion, proves a start all the same.
      const ensureStarted = (): void => {
        if (!hasStarted) onStart();
      };
      const options: ChangesOptions = {
        onStart,
        onStop: () => isStopped$.next(true),
        loadAtOnce: () => signals$.next({ type: 'loadAtOnce' }),
      };
      return defer(() => changes(options)).pipe(
        tap({ next: ensureStarted, complete: ensureStarted, error: () => isStopped$.next(false) }),
      );
    });

    const events$ = attempt$.pipe(
      retryAndReport<TChange, Event>(backoff, {
        onValue: (change) => ({ type: 'changed', change }),
        onWait: (error) => ({ type: 'lost', error }),
      }),
      finalize(() => {
        isStopped$.next(false);
        isStopped$.complete();
        signals$.complete();
      }),
    );
    return merge(signals$, stops$, events$);
  });
}
