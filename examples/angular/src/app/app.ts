import { Component, signal } from '@angular/core';
import { Board } from './board';

@Component({
  selector: 'app-root',
  imports: [Board],
  template: `
    <header>
      <h1>Departures <small>live, with rxgql</small></h1>
      <nav>
        <button [attr.aria-pressed]="onBoard()" (click)="onBoard.set(true)">Board</button>
        <button [attr.aria-pressed]="!onBoard()" (click)="onBoard.set(false)">About</button>
      </nav>
    </header>
    <main>
      @if (onBoard()) {
        <app-board />
      } @else {
        <section class="panel about">
          <h2>The subscription has ended</h2>
          <p>Leaving the board cancelled its operation on the server. Going back loads the flights afresh.</p>
          <p>
            There, show later flights and drop the connection: the board keeps its rows, and reloads every page once it
            is back. The token expires every 30 seconds, and is renewed on the way.
          </p>
        </section>
      }
    </main>
  `,
})
export class App {
  protected readonly onBoard = signal(true);
}
