import { catchError, concat, connect, defer, EMPTY, filter, isObservable, map, of, retry, startWith } from 'rxjs';
import type { Observable, ObservableInput } from 'rxjs';
import { isUserChange } from '../errors/user-changed.js';
import { retryWithBackoff, type BackoffOptions } from '../recovery/retry.js';
import { lastState, type State } from './state.js';
import { updatesWithLoad, updatesWithoutLoad, type Context } from './updates.js';
import { FIRST_VIEW, haveSameStatus, stateOf, type Update, type View } from './view.js';
import { watchChanges, type ChangesOptions } from './watch-changes.js';

/** Where the data of a `liveState` comes from. */
export interface LiveSource<T, TChange> {
  /** Gives the data, or its first page, and completes. Called after each start of the subscription. */
  readonly load: () => ObservableInput<T>;
  /** Makes the subscription: `(options) => subscribe$(doc, options)`. */
  readonly changes: (options: ChangesOptions) => ObservableInput<TChange>;
  /** Gives new data with the change in it, and leaves `data` as it is. It may meet a change that `data` already holds. */
  readonly apply: (data: T, change: TChange) => T;
  /** Each value asks for a further page, unless one is on its way. */
  readonly more$?: Observable<unknown>;
  /** Gives `data` with its next page added, and completes. At the end of the list it gives nothing: `EMPTY`. */
  readonly loadMore?: (data: T) => ObservableInput<T>;
}

type AnySource = Partial<LiveSource<unknown, unknown>> & Pick<LiveSource<unknown, unknown>, 'changes'>;

function checkSource({ load, changes, apply, more$, loadMore }: Partial<AnySource> = {}): void {
  const isPaged = more$ !== undefined || loadMore !== undefined;
  const isLoaded = load !== undefined || isPaged;
  const functions = {
    changes,
    ...(isLoaded && { load }),
    ...((isLoaded || apply !== undefined) && { apply }),
    ...(isPaged && { loadMore }),
  };
  for (const [name, value] of Object.entries(functions)) {
    if (typeof value !== 'function') throw new TypeError(`liveState needs ${name} to be a function`);
  }
  if (isPaged && !isObservable(more$)) throw new TypeError('liveState needs more$ to be an Observable');
}

const takeLatest = (_: unknown, change: unknown): unknown => change;

/**
 * Loads data and keeps it up to date with a subscription, with no gap between the two, on the first connection or any
 * later one. Both are retried with `backoff`. It never errors: a failure is a last state.
 *
 * ```
 * changes  --start----a-------#-------------start-------
 * load       ^-----L|                       ^-----M|
 * state    loading-L--L+a-----reconnecting(L+a)---M-----
 * ```
 *
 * @example
 * liveState({
 *   load: () => query$(ORDERS).pipe(toData()),
 *   changes: (options) => subscribe$(ORDER_CHANGED, options).pipe(toData()),
 *   apply: ({ orders }, { order }) => ({ orders: orders.map((each) => (each.id === order.id ? order : each)) }),
 * });
 */
export function liveState<T, TChange>(source: LiveSource<T, TChange>, backoff?: BackoffOptions): Observable<State<T>>;
/** Without `load`, a subscription with a status. `apply` gets `undefined` with the first change. */
export function liveState<T, TChange>(
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- A union would leave the parameters of `apply` untyped.
  source: Pick<LiveSource<T, TChange>, 'changes'> & {
    readonly load?: undefined;
    readonly apply: (data: T | undefined, change: TChange) => T;
  },
  backoff?: BackoffOptions,
): Observable<State<T>>;
/** Without `load` and `apply`, the data is the latest change. */
export function liveState<T>(
  source: Pick<LiveSource<T, T>, 'changes'> & { readonly load?: undefined; readonly apply?: undefined },
  backoff?: BackoffOptions,
): Observable<State<T>>;
export function liveState(source: AnySource, backoff: BackoffOptions = {}): Observable<State<unknown>> {
  checkSource(source);
  // Refuses a bad option now. Later, it would be taken for a failure of the subscription.
  retryWithBackoff(backoff);
  const { load, changes, apply = takeLatest, more$ = EMPTY, loadMore } = source;

  const updates$ = (context: Context<unknown, unknown>): Observable<Update<unknown>> =>
    load ? updatesWithLoad({ load, loadMore, apply }, more$, context) : updatesWithoutLoad(apply, context);

  return defer(() => {
    let view: View<unknown> = FIRST_VIEW;
    let state = stateOf(view);

    /** Takes an update in, and gives the new state if there is anything new to show. */
    const advance = (update: Update<unknown>): State<unknown> | undefined => {
      const previous = state;
      view = { ...view, ...update };
      state = stateOf(view);
      return 'data' in update || !haveSameStatus(previous, state) ? state : undefined;
    };

    const states$ = watchChanges(changes, backoff).pipe(
      connect((events$) => updates$({ events$, view: () => view, backoff })),
      map(advance),
      filter(Boolean),
      startWith(state),
    );
    const ended$ = defer(() => of(lastState(state, { status: 'ended' })));
    return concat(states$, ended$).pipe(
      catchError((error: unknown) => {
        if (isUserChange(error)) throw error;
        return of(lastState(state, { status: 'failed', error }));
      }),
    );
  }).pipe(
    // The only error that gets here is a change of user, after which all begins anew.
    retry(),
  );
}
