import { Component } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { RouterOutlet } from '@angular/router';
import { injectGraphQL, injectQueryStore } from 'rxgql/angular';
import { FLIGHT, FLIGHT_CHANGED, FLIGHT_LIST } from './documents';

/** Keeps the list and the detail page up to date, for as long as either is open. */
@Component({
  selector: 'app-flights-page',
  imports: [RouterOutlet],
  template: `
    <div class="toolbar">
      <span role="status" [class]="live().status">{{ live().status }}</span>
    </div>
    <router-outlet />
  `,
})
export class FlightsPage {
  private readonly graphql = injectGraphQL();

  protected readonly live = toSignal(
    injectQueryStore().follow$((options) => this.graphql.subscribe$(FLIGHT_CHANGED, options), FLIGHT_LIST, FLIGHT),
    { requireSync: true },
  );
}
