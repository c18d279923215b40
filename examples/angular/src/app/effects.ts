import { inject } from '@angular/core';
import { Actions, createEffect, ofType } from '@ngrx/effects';
import { Store } from '@ngrx/store';
import { retryWithBackoff, toData } from 'rxgql';
import { injectGraphQL } from 'rxgql/angular';
import { catchError, concat, defer, exhaustMap, ignoreElements, map, of, switchMap, takeUntil } from 'rxjs';
import { BOARD, DROP_CONNECTIONS, FLIGHT_CHANGED } from './documents';
import { board, Page, Server } from './state';

/** While the page is open: loads the board, and then follows its changes over the chosen transport. */
export const followBoard = createEffect(
  (actions$ = inject(Actions), store = inject(Store), { query$, subscribe$ } = injectGraphQL()) => {
    const cursor = store.selectSignal(board.selectCursor);
    const onStart = () => store.dispatch(Server.connected());
    // Slow enough for changes to be missed, and for the eye to see them come.
    const backoff = { initialDelay: 2000, maxDelay: 10_000, onRetry: () => store.dispatch(Server.lost()) };

    const load$ = query$(BOARD).pipe(retryWithBackoff(backoff), toData(), map(Server.loaded));

    // Each attempt asks for what follows the store's cursor, so neither a drop nor a switch loses a change.
    const changes$ = defer(() => subscribe$(FLIGHT_CHANGED, { variables: { after: cursor() }, onStart })).pipe(
      retryWithBackoff(backoff),
      toData(),
      map(({ flightChanged }) => Server.changed({ change: flightChanged })),
    );

    return actions$.pipe(
      ofType(Page.opened),
      switchMap(() =>
        concat(load$, store.select(board.selectTransport).pipe(switchMap(() => changes$))).pipe(
          catchError(({ message }: Error) => of(Server.failed({ message }))),
          takeUntil(actions$.pipe(ofType(Page.closed))),
        ),
      ),
    );
  },
  { functional: true },
);

export const dropConnections = createEffect(
  (actions$ = inject(Actions), { mutate$ } = injectGraphQL()) =>
    actions$.pipe(
      ofType(Page.dropRequested),
      exhaustMap(() =>
        mutate$(DROP_CONNECTIONS).pipe(
          toData(),
          ignoreElements(),
          catchError(({ message }: Error) => of(Server.dropFailed({ message }))),
        ),
      ),
    ),
  { functional: true },
);
