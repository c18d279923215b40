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
            There, drop the connection or switch the transport, and watch the numbers of the changes. None is skipped or
            repeated, because each attempt asks for what follows the last one.
          </p>
        </section>
      }
    </main>
  `,
})
export class App {
  protected readonly onBoard = signal(true);
}
