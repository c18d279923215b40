import { Component, inject } from '@angular/core';
import { toState } from 'rxgql';
import { injectGraphQL } from 'rxgql/angular';
import { DROP_CONNECTIONS } from './documents';
import { Session } from './session';

/** Controls for trying the board out. An application would have none of them. */
@Component({
  selector: 'app-toolbar',
  host: { class: 'toolbar' },
  template: `
    <nav class="switch" aria-label="Transport">
      <a href="?transport=multipart" [attr.aria-current]="!usesSocket">Multipart</a>
      <a href="?transport=websocket" [attr.aria-current]="usesSocket">WebSocket</a>
    </nav>
    <ng-content />
    <button class="action" (click)="drop$.subscribe()">Drop the connection</button>
  `,
})
export class Toolbar {
  protected readonly usesSocket = inject(Session).usesSocket;
  protected readonly drop$ = injectGraphQL().mutate$(DROP_CONNECTIONS).pipe(toState());
}
