import { catchError, concat, connect, defer, EMPTY, filter, ignoreElements, isObservable, map, merge } from 'rxjs';
import { NEVER, of, repeat, startWith, Subject, tap } from 'rxjs';
import type { Observable, ObservableInput } from 'rxjs';
import { isUserChange } from '../errors/user-changed.js';
import { retryWithBackoff, withoutReplay, type BackoffOptions } from '../recovery/retry.js';
import { lastState, type State } from './state.js';
import { updatesWithLoad, updatesWithoutLoad, type Context, type Reloads } from './updates.js';
import { FIRST_VIEW, haveSameStatus, stateOf, type Update, type View } from './view.js';
import { watchChanges, type ChangesEvent, type ChangesOptions } from './watch-changes.js';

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
  /** Each value loads the data again, and keeps it on show meanwhile. After `failed` or `ended`, it begins again. */
  readonly reload$?: Observable<unknown>;
}

export type AnySource = Partial<LiveSource<unknown, unknown>>;

function checkSource({ load, changes, apply, more$, loadMore, reload$ }: AnySource = {}): void {
  const isPaged = more$ !== undefined || loadMore !== undefined;
  const isLoaded = load !== undefined || isPaged;
  const isLive = changes !== undefined || apply !== undefined || !isLoaded;
  const functions = {
    ...(isLive && { changes }),
    ...(isLoaded && { load }),
    ...(isLive && (isLoaded || apply !== undefined) && { apply }),
    ...(isPaged && { loadMore }),
  };
  for (const [name, value] of Object.entries(functions)) {
    if (typeof value !== 'function') throw new TypeError(`liveState needs ${name} to be a function`);
  }
  if (isPaged && !isObservable(more$)) throw new TypeError('liveState needs more$ to be an Observable');
  if (reload$ !== undefined && !isObservable(reload$)) {
    throw new TypeError('liveState needs reload$ to be an Observable');
  }
}

const STARTED: ChangesEvent<never> = { type: 'started', isLost: false };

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
  source: Pick<LiveSource<T, TChange>, 'changes' | 'reload$'> & {
    readonly load?: undefined;
    readonly apply: (data: T | undefined, change: TChange) => T;
  },
  backoff?: BackoffOptions,
): Observable<State<T>>;
/** Without `load` and `apply`, the data is the latest change. */
export function liveState<T>(
  source: Pick<LiveSource<T, T>, 'changes' | 'reload$'> & { readonly load?: undefined; readonly apply?: undefined },
  backoff?: BackoffOptions,
): Observable<State<T>>;
/** Without `changes`, a load with a status, which `reload$` repeats. */
export function liveState<T>(
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- A union would make the compiler's messages unreadable.
  source: Omit<LiveSource<T, never>, 'changes' | 'apply'> & {
    readonly changes?: undefined;
    readonly apply?: undefined;
  },
  backoff?: BackoffOptions,
): Observable<State<T>>;
export function liveState(source: AnySource, backoff: BackoffOptions = {}): Observable<State<unknown>> {
  checkSource(source);
  // Refuses a bad option now. Later, it would be taken for a failure of the subscription.
  retryWithBackoff(backoff);
  return states$(source, backoff);
}

/** `liveState` for a source that has been checked. `onEvent` hears all that happens to its subscription. */
export function states$(
  source: AnySource,
  backoff: BackoffOptions,
  onEvent?: (event: ChangesEvent<unknown>) => void,
): Observable<State<unknown>> {
  const { load, changes, apply = takeLatest, more$ = EMPTY, loadMore, reload$ = EMPTY } = source;

  const updates$ = (context: Context<unknown, unknown>): Observable<Update<unknown>> =>
    load ? updatesWithLoad({ load, loadMore, apply }, more$, context) : updatesWithoutLoad(apply, context);

  // With no subscription to wait for, the load begins at once. It is the last, unless more can be asked for.
  const noChanges$ = concat(of(STARTED), source.reload$ || source.more$ ? NEVER : EMPTY);

  return defer(() => {
    const requests$ = new Subject<unknown>();
    const reloads: Reloads = { requests$, isPending: false };
    // A request to reload also ends the wait for a retry.
    const options = { ...backoff, wake$: merge(backoff.wake$ ?? EMPTY, requests$) };
    let view: View<unknown> = FIRST_VIEW;
    let state = stateOf(view);

    /** Takes an update in, and gives the new state if there is anything new to show. */
    const advance = (update: Update<unknown>): State<unknown> | undefined => {
      const previous = state;
      view = { ...view, ...update };
      state = stateOf(view);
      return 'data' in update || !haveSameStatus(previous, state) ? state : undefined;
    };

    /** From the first state to a last one. A further run, after a reload, begins with the data of the one before. */
    const run$ = defer(() => {
      const kept = 'data' in view && { data: view.data, pages: view.pages, refreshing: true };
      view = { ...FIRST_VIEW, ...kept, ...(kept && changes && { interruption: {} }) };
      state = stateOf(view);
      reloads.isPending = false;

      const running$ = (changes ? watchChanges(changes, options).pipe(tap(onEvent)) : noChanges$).pipe(
        connect((events$) => updates$({ events$, view: () => view, reloads, backoff: options })),
        map(advance),
        filter(Boolean),
        startWith(state),
      );
      const ended$ = changes ? defer(() => of(lastState(state, { status: 'ended' }))) : EMPTY;
      return concat(running$, ended$).pipe(catchError(fail$));
    });

    function fail$(error: unknown): Observable<State<unknown>> {
      if (!isUserChange(error)) return of(lastState(state, { status: 'failed', error }));
      // All begins anew, with none of the old user's data.
      view = FIRST_VIEW;
      reloads.isPending = true;
      return EMPTY;
    }

    const listen$ = withoutReplay(reload$).pipe(
      tap(() => (reloads.isPending = true)),
      tap({ next: (value) => requests$.next(value), complete: () => requests$.complete() }),
      ignoreElements(),
    );
    const runs$ = run$.pipe(repeat({ delay: () => (reloads.isPending ? of(true) : requests$) }));
    return merge(listen$, runs$).pipe(catchError(fail$));
  });
}
