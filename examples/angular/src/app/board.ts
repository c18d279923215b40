import { AsyncPipe } from '@angular/common';
import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { liveState, toData, toState } from 'rxgql';
import { graphqlResource, injectGraphQL } from 'rxgql/angular';
import { EMPTY, map, mergeMap, Subject } from 'rxjs';
import { AIRPORT, DELAY, FLIGHT_CHANGED, FLIGHTS } from './documents';
import { STATUS_LABELS, withChange, withPage } from './flights';
import { Toolbar } from './toolbar';

@Component({ selector: 'app-board', imports: [AsyncPipe, Toolbar], templateUrl: './board.html' })
export class Board {
  private readonly graphql = injectGraphQL();
  private readonly page$ = (after?: string) => this.graphql.query$(FLIGHTS, { variables: { after } }).pipe(toData());
  private readonly delay$ = (code: string) => this.graphql.mutate$(DELAY, { variables: { code } }).pipe(toData());

  protected readonly more$ = new Subject<void>();
  protected readonly reload$ = new Subject<void>();
  protected readonly board$ = liveState({
    load: () => this.page$(),
    changes: (options) => this.graphql.subscribe$(FLIGHT_CHANGED, options).pipe(toData()),
    apply: withChange,
    reload$: this.reload$,
    more$: this.more$,
    loadMore: (shown) => (shown.page.next ? this.page$(shown.page.next).pipe(map(withPage(shown))) : EMPTY),
  });

  protected readonly airport = graphqlResource(AIRPORT);
  protected readonly toDelay$ = new Subject<string>();
  protected readonly delay = toSignal(this.toDelay$.pipe(mergeMap((code) => this.delay$(code).pipe(toState()))));

  protected readonly labels = STATUS_LABELS;
}
