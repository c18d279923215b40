// The requests of a `liveState`: the first page, a further page, and all the pages on show anew.
import { defer, EMPTY, expand, map, scan, startWith, takeLast, throwIfEmpty, withLatestFrom } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable, ObservableInput } from 'rxjs';
import { intercepting } from '../core/intercept.js';
import type { Middleware } from '../core/request.js';

export interface Loads<T, TChange> {
  readonly load: () => ObservableInput<T>;
  readonly loadMore?: (data: T) => ObservableInput<T>;
  readonly apply: (data: T, change: TChange) => T;
}

/** Some data, and how many pages it holds. */
export interface Pages<T> {
  readonly data: T;
  readonly pages: number;
}

export interface Loader<T> {
  /** Loads as many pages as are on show, and at least one. */
  readonly reload$: (pagesOnShow: number) => Observable<Pages<T>>;
  /** Gives `shown` with its next page, or nothing at the end of the list. */
  readonly extend$: (shown: Pages<T>) => Observable<Pages<T>>;
}

/** `middleware` goes in front of the operations that `load` and `loadMore` make. */
export function createLoader<T, TChange>(
  { load, loadMore = () => EMPTY, apply }: Loads<T, TChange>,
  changes$: Observable<TChange>,
  middleware: Middleware,
): Loader<T> {
  const firstPage$ = defer(() => intercepting(middleware, load)).pipe(
    throwIfEmpty(() => new TypeError('The load of liveState completed without a value')),
    map((data): Pages<T> => ({ data, pages: 1 })),
  );

  const nextPage$ = ({ data, pages }: Pages<T>): Observable<Pages<T>> =>
    defer(() => intercepting(middleware, () => loadMore(data))).pipe(
      takeLast(1),
      map((longer) => ({ data: longer, pages: pages + 1 })),
    );

  // The server may have read its answer before or after a change that came meanwhile, so all of them are applied to
  // it. They are held only while the request runs.
  const held$ = defer(() => changes$.pipe(scan(append<TChange>, []), startWith([])));
  const catchUp: MonoTypeOperatorFunction<Pages<T>> = (source) =>
    source.pipe(
      withLatestFrom(held$),
      map(([{ data, pages }, held]) => ({ data: held.reduce((each, change) => apply(each, change), data), pages })),
    );

  // Data on show is replaced in one step. A first page alone, or a part of a deferred result, would make it flicker.
  const allPages$ = (count: number): Observable<Pages<T>> =>
    firstPage$.pipe(
      takeLast(1),
      expand((loaded) => (loaded.pages < count ? nextPage$(loaded) : EMPTY)),
      takeLast(1),
    );

  return {
    reload$: (pagesOnShow) => catchUp(pagesOnShow === 0 ? firstPage$ : allPages$(pagesOnShow)),
    extend$: (shown) => catchUp(nextPage$(shown)),
  };
}

function append<T>(list: T[], item: T): T[] {
  list.push(item);
  return list;
}
