import { catchError, defaultIfEmpty, defer, map, of, startWith, tap, type OperatorFunction } from 'rxjs';
import { lastState, type State } from './state.js';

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
