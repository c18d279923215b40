// Runs the subscription of a `liveState`, and tells all that happens to it as one stream of events.
import { defer, finalize, merge, Subject, tap, type Observable, type ObservableInput } from 'rxjs';
import type { Middleware } from '../core/request.js';
import type { BackoffOptions } from '../recovery/retry.js';
import { Operations, type History, type StatusEvent } from './operations.js';
import { retryAndReport$ } from './retry-and-report.js';

/** What `liveState` hands to `changes`. Pass all of it on to `subscribe$`. */
export interface ChangesOptions {
  readonly onStart: () => void;
  /** Tells of a drop that middleware retries, as `withRetry` does. */
  readonly onStop: () => void;
  /** Asks for the first data before the subscription has started. A server render calls it. */
  readonly loadAtOnce: () => void;
  /** @internal Gives each operation callbacks of its own, so that merged ones can be told apart. */
  readonly intercept?: Middleware;
}

export type ChangesEvent<TChange> =
  StatusEvent | { readonly type: 'changed'; readonly change: TChange } | { readonly type: 'loadAtOnce' };

export function watchChanges<TChange>(
  changes: (options: ChangesOptions) => ObservableInput<TChange>,
  backoff: BackoffOptions,
): Observable<ChangesEvent<TChange>> {
  type Event = ChangesEvent<TChange>;

  return defer(() => {
    const signals$ = new Subject<Event>();
    const history: History = { wasLost: false };

    const attempt$ = (): Observable<TChange> => {
      const operations = new Operations(history, (event) => signals$.next(event));
      const options = { ...operations.options(), loadAtOnce: () => signals$.next({ type: 'loadAtOnce' }) };
      return defer(() => changes(options)).pipe(
        tap({
          next: () => operations.noteChange(),
          complete: () => operations.ensureStarted(),
          error: () => (history.wasLost = true),
        }),
        finalize(() => operations.close()),
      );
    };

    const events$ = retryAndReport$<TChange, Event>(attempt$, backoff, {
      onValue: (change) => ({ type: 'changed', change }),
      onWait: (error) => ({ type: 'lost', error }),
    });
    return merge(signals$, events$.pipe(finalize(() => signals$.complete())));
  });
}
