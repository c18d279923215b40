// Turns the events of a subscription into updates of the view: what to load when, and which change to apply.
//
//   subscription  --started--a-----b-----lost----started---c------
//   loads           ^-------L|                   ^-----------M|
//   data          ----------L+a---L+a+b----------------------M+c--
import { catchError, concat, concatMap, connect, defaultIfEmpty, defer, EMPTY, endWith, filter } from 'rxjs';
import { ignoreElements, map, merge, of, share, switchMap, take, takeUntil, throwError, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import { isUserChange } from '../errors/user-changed.js';
import type { BackoffOptions } from '../recovery/retry.js';
import { createLoader, type Loader, type Loads, type Pages } from './loader.js';
import { retryAndReport } from './retry-and-report.js';
import type { Update, View } from './view.js';
import type { ChangesEvent } from './watch-changes.js';

/** How long the first data waits for the subscription to start. */
const PATIENCE = 1000;

/** What the updates of one subscriber are made from. */
export interface Context<T, TChange> {
  /** Hot: each subscriber gets the events from then on. */
  readonly events$: Observable<ChangesEvent<TChange>>;
  /** The view, with every update so far. */
  readonly view: () => View<T>;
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
  const live: Update<T> = { pages: 1, interruption: undefined };
  return merge(
    ofType(events$, 'started').pipe(map(() => live)),
    ofType(events$, 'lost').pipe(map(lossOf)),
    ofType(events$, 'changed').pipe(map(({ change }) => ({ data: apply(view().data, change) }))),
  );
}

/** Loads a page if one is wanted, now and at each request. A page that fails leaves the rest of the view live. */
function pageUpdates<T>(
  { extend$ }: Loader<T>,
  requests$: Observable<unknown>,
  { view, backoff }: Context<T, unknown>,
): Observable<Update<T>> {
  const settled: Update<T> = { loadingMore: false, pageError: undefined };
  const page$ = defer(() => extend$({ data: view().data as T, pages: view().pages })).pipe(
    defaultIfEmpty(undefined),
    retryAndReport<Pages<T> | undefined, Update<T>>(backoff, {
      onValue: (loaded) => ({ ...settled, ...loaded }),
      onWait: (pageError) => ({ pageError }),
    }),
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
  const { events$, view, backoff } = context;
  const started$ = ofType(events$, 'started');
  const ended$ = events$.pipe(ignoreElements(), endWith('ended'));
  const changes$ = ofType(events$, 'changed').pipe(map(({ change }) => change));
  const loader = createLoader(loads, changes$);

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
  const pages$ = pageUpdates(loader, pageRequests$, context);

  const retried = (attempt$: Observable<Pages<T>>, onValue: (loaded: Pages<T>) => Update<T>): Observable<Update<T>> =>
    attempt$.pipe(retryAndReport(backoff, { onValue, onWait: (error) => ({ interruption: { error } }) }));
  const recovery = (): Update<T> => (view().isLost ? {} : { interruption: undefined });

  // Only a load that begins after a start leaves no gap before the changes, so each start has one.
  const reload$ = retried(
    defer(() => loader.reload$(view().pages)),
    (loaded) => ({ ...loaded, ...recovery(), awaitsLoad: false }),
  );
  const afterStarts$ = started$.pipe(
    switchMap(() => concat(of<Update<T>>({ hasStarted: true, isLost: false, awaitsLoad: true }), reload$, pages$)),
  );

  // A slow subscription gets a preview meanwhile. After the start, that may still arrive, but is not tried again.
  const beforeStart = <V>(source$: Observable<V>): Observable<V> => defer(() => (view().hasStarted ? EMPTY : source$));
  const previewLoad$ = retried(
    beforeStart(loader.reload$(0)).pipe(catchError((error: unknown) => beforeStart(throwError(() => error)))),
    (loaded) => (view().hasStarted ? loaded : { ...loaded, ...recovery() }),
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
  return merge(ofType(events$, 'lost').pipe(map(lossOf)), applied$, pageRequests$, loaded$);
}
