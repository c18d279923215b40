// Turns the events of a subscription into updates of the view: what to load when, and which change to apply.
//
//   subscription  --started--a-----b-----lost----started---c------
//   loads           ^-------L|                   ^-----------M|
//   data          ----------L+a---L+a+b----------------------M+c--
import { catchError, concat, concatMap, connect, defaultIfEmpty, defer, EMPTY, endWith, filter } from 'rxjs';
import { ignoreElements, map, merge, of, repeat, share, switchMap, take, takeUntil, throwError, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import type { Middleware } from '../core/request.js';
import { isUserChange } from '../errors/user-changed.js';
import type { BackoffOptions } from '../recovery/retry.js';
import { createLoader, type Loader, type Loads, type Pages } from './loader.js';
import { PATIENCE } from './operations.js';
import { retryAndReport$ } from './retry-and-report.js';
import type { Update, View } from './view.js';
import type { ChangesEvent } from './watch-changes.js';

/** The requests of `reload$`. */
export interface Reloads {
  /** Hot, like `events$`. */
  readonly requests$: Observable<unknown>;
  /** Set from a request until a load begins. So any number of requests during one load cost one more. */
  isPending: boolean;
}

/** What the updates of one subscriber are made from. */
export interface Context<T, TChange> {
  /** Hot: each subscriber gets the events from then on. */
  readonly events$: Observable<ChangesEvent<TChange>>;
  /** The view, with every update so far. */
  readonly view: () => View<T>;
  readonly reloads: Reloads;
  readonly backoff: BackoffOptions;
}

const ofType = <TChange, Type extends ChangesEvent<TChange>['type']>(
  events$: Observable<ChangesEvent<TChange>>,
  type: Type,
): Observable<Extract<ChangesEvent<TChange>, { type: Type }>> =>
  events$.pipe(filter((event): event is Extract<ChangesEvent<TChange>, { type: Type }> => event.type === type));

const lossOf = ({ error }: { error?: unknown }): Update<never> => ({ isLost: true, interruption: { error } });

/** With nothing to load, the view is ready whenever the subscription is live. */
export function updatesWithoutLoad<T, TChange>(
  apply: (data: T | undefined, change: TChange) => T,
  { events$, view }: Context<T, TChange>,
): Observable<Update<T>> {
  const live: Update<T> = { pages: 1, interruption: undefined, refreshing: false };
  return merge(
    ofType(events$, 'started').pipe(map(({ isLost }) => (isLost ? {} : live))),
    ofType(events$, 'lost').pipe(map(lossOf)),
    ofType(events$, 'changed').pipe(map(({ change }) => ({ data: apply(view().data, change) }))),
  );
}

/** Loads a page if one is wanted, now and at each request. A page that fails leaves the rest of the view live. */
function pageUpdates<T>(
  loaderWith: (middleware: Middleware) => Loader<T>,
  requests$: Observable<unknown>,
  { view, backoff }: Context<T, unknown>,
): Observable<Update<T>> {
  const settled: Update<T> = { loadingMore: false, pageError: undefined };
  const attempt$ = (noticing: Middleware): Observable<Pages<T> | undefined> =>
    loaderWith(noticing)
      .extend$({ data: view().data as T, pages: view().pages })
      .pipe(defaultIfEmpty(undefined));
  const page$ = retryAndReport$<Pages<T> | undefined, Update<T>>(attempt$, backoff, {
    onValue: (loaded) => ({ ...settled, ...loaded }),
    onWait: (pageError) => ({ pageError }),
  }).pipe(
    catchError((pageError: unknown) =>
      isUserChange(pageError) ? throwError(() => pageError) : of({ ...settled, pageError }),
    ),
  );
  return merge(requests$, of('now')).pipe(concatMap(() => (view().loadingMore ? page$ : EMPTY)));
}

export function updatesWithLoad<T, TChange>(
  loads: Loads<T, TChange>,
  more$: Observable<unknown>,
  context: Context<T, TChange>,
): Observable<Update<T>> {
  const { events$, view, reloads, backoff } = context;
  const started$ = ofType(events$, 'started');
  const ended$ = events$.pipe(ignoreElements(), endWith('ended'));
  const changes$ = ofType(events$, 'changed').pipe(map(({ change }) => change));
  const loaderWith = (middleware: Middleware): Loader<T> => createLoader(loads, changes$, middleware);
  const reloadRequests$ = reloads.requests$.pipe(takeUntil(ended$));

  const applied$ = changes$.pipe(
    filter(() => !view().awaitsLoad),
    map((change): Update<T> => ({ data: loads.apply(view().data as T, change) })),
  );

  const pageRequests$ = more$.pipe(
    takeUntil(ended$),
    filter(() => !view().loadingMore),
    map((): Update<T> => ({ loadingMore: true, pageError: undefined })),
    share({ resetOnComplete: false }),
  );
  const pages$ = pageUpdates(loaderWith, pageRequests$, context);

  const retried$ = (
    attempt$: (loader: Loader<T>) => Observable<Pages<T>>,
    onValue: (loaded: Pages<T>) => Update<T>,
  ): Observable<Update<T>> =>
    retryAndReport$((noticing) => attempt$(loaderWith(noticing)), backoff, {
      onValue,
      onWait: (error) => ({ interruption: { error } }),
    });
  const recovery = (): Update<T> => (view().isLost ? {} : { interruption: undefined });

  const load$ = retried$(
    (loader) => {
      reloads.isPending = false;
      return loader.reload$(view().pages);
    },
    (loaded) => ({ ...loaded, ...recovery(), awaitsLoad: false, refreshing: reloads.isPending }),
  );
  // A request to reload waits for a load that is running, but cuts a further page short. That page follows the reload.
  const loadsAndPages$ = concat(
    load$,
    defer(() => (reloads.isPending ? EMPTY : pages$.pipe(takeUntil(reloadRequests$)))),
  ).pipe(repeat({ delay: () => (reloads.isPending ? of(true) : reloadRequests$) }));

  // Only a load that begins after a start leaves no gap before the changes, so each start has one.
  const afterStarts$ = merge(
    started$.pipe(map(({ isLost }): Update<T> => ({ isLost, awaitsLoad: true }))),
    // Before the first start there is no such load to follow, so a request to reload begins one.
    reloadRequests$.pipe(
      filter(() => !view().hasStarted),
      map((): Update<T> => ({})),
    ),
  ).pipe(switchMap((update) => concat(of({ ...update, hasStarted: true }), loadsAndPages$)));

  // A slow subscription gets a preview meanwhile. After the start, that may still arrive, but is not tried again.
  const beforeStart = <V>(source$: Observable<V>): Observable<V> => defer(() => (view().hasStarted ? EMPTY : source$));
  const previewLoad$ = retried$(
    (loader) =>
      beforeStart(loader.reload$(view().pages)).pipe(
        catchError((error: unknown) => beforeStart(throwError(() => error))),
      ),
    (loaded) => (view().hasStarted ? loaded : { ...loaded, ...recovery(), refreshing: false }),
  );
  const preview$ = merge(timer(PATIENCE), ofType(events$, 'loadAtOnce')).pipe(
    takeUntil(merge(started$, ended$)),
    take(1),
    concatMap(() => concat(previewLoad$, beforeStart(pages$).pipe(takeUntil(started$)))),
  );

  const loaded$ = afterStarts$.pipe(
    connect((updates$) =>
      merge(preview$.pipe(takeUntil(updates$.pipe(filter((update) => 'data' in update)))), updates$),
    ),
  );
  const refreshing$ = reloadRequests$.pipe(map((): Update<T> => ({ refreshing: true })));
  return merge(ofType(events$, 'lost').pipe(map(lossOf)), applied$, pageRequests$, refreshing$, loaded$);
}
