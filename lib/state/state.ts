import { catchError, defaultIfEmpty, defer, map, of, startWith, tap, type OperatorFunction } from 'rxjs';
import { isUserChange } from '../errors/user-changed.js';

/** All that a screen shows of an operation or a live list. */
export interface State<T> {
  /**
   * `ended` means that the subscription completed, on the server or in middleware. It and `failed` are last states, unless
   * a reload follows.
   */
  readonly status: 'loading' | 'ready' | 'reconnecting' | 'ended' | 'failed';
  /** The latest data. It stays through a reconnect and a failure, but not through a change of user. */
  readonly data?: T;
  /** The cause of `failed` or `reconnecting`, or why the latest further page did not load. */
  readonly error?: unknown;
  /** Set from the request for a further page until that page is in `data`, or has failed. */
  readonly loadingMore?: boolean;
  /** Set while `data` is on show and is being loaded again on request, as through `reload$` or an invalidation. */
  readonly refreshing?: boolean;
}

/** The state that follows `last` at the end. It keeps the data alone, and not even that if it was another user's. */
export const lastState = <T>(last: State<T>, ending: State<never>): State<T> =>
  'data' in last && !isUserChange(ending.error) ? { ...ending, data: last.data } : ending;

/**
 * Turns values into states, and an error into a last state. A source that completes with no value gives `ended`.
 *
 * ```
 * --------a-------#
 * loading-ready(a)-(failed(a)|)
 * ```
 *
 * @example
 * mutate$(SAVE, { variables }).pipe(toData(), toState());
 */
export const toState =
  <T>(): OperatorFunction<T, State<T>> =>
  (source) =>
    defer(() => {
      let last: State<T> = { status: 'loading' };
      return source.pipe(
        map((data): State<T> => ({ status: 'ready', data })),
        tap((state) => (last = state)),
        defaultIfEmpty<State<T>, State<T>>({ status: 'ended' }),
        catchError((error: unknown) => of(lastState(last, { status: 'failed', error }))),
        startWith(last),
      );
    });
