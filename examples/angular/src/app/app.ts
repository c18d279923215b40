import { Component, inject } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';
import { graphqlResource } from 'rxgql/angular';
import { STARRED_COUNT } from './documents';
import { Session } from './session';

@Component({
  selector: 'app-root',
  imports: [RouterLink, RouterLinkActive, RouterOutlet],
  template: `
    <header>
      <h1>Departures <small>live, with rxgql</small></h1>
      <nav class="switch">
        <a routerLink="/" routerLinkActive [routerLinkActiveOptions]="exactPath" [ariaCurrentWhenActive]="true"
          >Board</a
        >
        <a routerLink="/flights" routerLinkActive [ariaCurrentWhenActive]="true">Flights</a>
        <a routerLink="/about" routerLinkActive [ariaCurrentWhenActive]="true">About</a>
      </nav>
      <div class="account">
        @if (session.user(); as user) {
          <span class="user">{{ user }} · ★ {{ starred.value()?.starredCount ?? '…' }}</span>
          <button (click)="session.signIn(null)">Sign out</button>
        } @else {
          Sign in as
          <button (click)="session.signIn('ada')">Ada</button>
          <button (click)="session.signIn('ben')">Ben</button>
        }
      </div>
    </header>
    <main><router-outlet /></main>
  `,
})
export class App {
  protected readonly session = inject(Session);
  protected readonly starred = graphqlResource(STARRED_COUNT, () => (this.session.user() ? {} : undefined));
  protected readonly exactPath = {
    paths: 'exact',
    queryParams: 'ignored',
    fragment: 'ignored',
    matrixParams: 'ignored',
  } as const;
}
