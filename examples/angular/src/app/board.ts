import { Component, inject, type OnDestroy, type OnInit } from '@angular/core';
import { Store } from '@ngrx/store';
import type { Flight } from './documents';
import { board, Page, type TransportName } from './state';

@Component({ selector: 'app-board', templateUrl: './board.html' })
export class Board implements OnInit, OnDestroy {
  private readonly store = inject(Store);
  protected readonly state = this.store.selectSignal(board.selectBoardState);
  protected readonly transports = ['multipart', 'websocket'] as const;
  protected readonly labels: Record<TransportName | Flight['status'], string> = {
    multipart: 'Multipart',
    websocket: 'WebSocket',
    ON_TIME: 'On time',
    DELAYED: 'Delayed',
    BOARDING: 'Boarding',
    LAST_CALL: 'Last call',
    DEPARTED: 'Departed',
  };

  ngOnInit() {
    this.load();
  }

  ngOnDestroy() {
    this.store.dispatch(Page.closed());
  }

  protected load() {
    this.store.dispatch(Page.opened());
  }

  protected choose(transport: TransportName) {
    this.store.dispatch(Page.transportChosen({ transport }));
  }

  protected drop() {
    this.store.dispatch(Page.dropRequested());
  }
}
