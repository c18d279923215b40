import { Component, input } from '@angular/core';
import { RouterLink } from '@angular/router';
import { graphqlResource } from 'rxgql/angular';
import { FLIGHT_LIST } from './documents';
import { STATUS_LABELS } from './flights';

@Component({
  selector: 'app-flight-list',
  imports: [RouterLink],
  template: `
    <nav class="switch filter" aria-label="Concourse">
      @for (each of [undefined, 'A', 'B', 'C']; track each) {
        <a routerLink="." [queryParams]="{ concourse: each }" [attr.aria-current]="each === concourse()">
          {{ each ? 'Gates ' + each : 'All gates' }}
        </a>
      }
    </nav>
    @if (list.error()) {
      <p role="alert">The flights could not be loaded. <button class="action" (click)="list.reload()">Retry</button></p>
    }
    @if (list.hasValue()) {
      <section class="panel">
        <table>
          <tbody>
            @for (flight of list.value().flights; track flight.code) {
              <tr>
                <td class="figure time">{{ flight.time }}</td>
                <td class="destination">
                  <a [routerLink]="flight.code">{{ flight.destination }}</a> {{ flight.starred ? '★' : '' }}
                </td>
                <td class="figure gate">{{ flight.gate }}</td>
                <td>
                  <span class="badge" [class]="flight.status">{{ labels[flight.status] }}</span>
                </td>
              </tr>
            }
          </tbody>
        </table>
      </section>
    } @else if (list.isLoading()) {
      <p role="progressbar">Loading…</p>
    }
  `,
})
export class FlightList {
  /** From the URL's query string. */
  readonly concourse = input<string>();

  protected readonly list = graphqlResource(FLIGHT_LIST, () => ({ variables: { concourse: this.concourse() } }), {
    keepPrevious: true,
  });
  protected readonly labels = STATUS_LABELS;
}
