import { Component, input, signal } from '@angular/core';
import { toData, toState, type State } from 'rxgql';
import { graphqlResource, injectGraphQL, injectQueryStore } from 'rxgql/angular';
import { FLIGHT, FLIGHT_LIST, SET_GATE, SET_STAR, STARRED_COUNT } from './documents';
import { STATUS_LABELS } from './flights';

@Component({
  selector: 'app-flight-detail',
  template: `
    @if (detail.error()) {
      <p role="alert">
        The flight could not be loaded. <button class="action" (click)="detail.reload()">Retry</button>
      </p>
    }
    @if (saving()?.error; as error) {
      <p role="alert">That was not saved. {{ error }}</p>
    }
    @if (detail.value()?.flight; as flight) {
      <section class="panel about">
        <h2>
          {{ flight.code }} to {{ flight.destination }}
          <button aria-label="Star" [attr.aria-pressed]="flight.starred" (click)="setStar(!flight.starred)">
            {{ flight.starred ? '★' : '☆' }}
          </button>
        </h2>
        <p>
          Leaves at {{ flight.time }} from gate <span class="gate">{{ flight.gate }}</span>.
          <span class="badge" [class]="flight.status">{{ labels[flight.status] }}</span>
        </p>
        <form (submit)="$event.preventDefault(); setGate(gate.value)">
          <label>New gate <input #gate size="4" [placeholder]="flight.gate" /></label>
          <button class="action" [disabled]="saving()?.status === 'loading'">Save</button>
        </form>
      </section>
    } @else if (detail.isLoading()) {
      <p role="progressbar">Loading…</p>
    }
  `,
})
export class FlightDetail {
  /** From the URL's path. */
  readonly code = input.required<string>();

  private readonly graphql = injectGraphQL();
  private readonly store = injectQueryStore();

  protected readonly detail = graphqlResource(FLIGHT, () => ({ variables: { code: this.code() } }));
  protected readonly saving = signal<State<unknown> | undefined>(undefined);
  protected readonly labels = STATUS_LABELS;

  protected setGate(gate: string) {
    this.graphql
      .mutate$(SET_GATE, { variables: { code: this.code(), gate } })
      .pipe(toData(), this.store.invalidates(FLIGHT, FLIGHT_LIST), toState())
      .subscribe(this.saving.set);
  }

  protected setStar(starred: boolean, code = this.code()) {
    this.graphql
      .mutate$(SET_STAR, { variables: { code, starred } })
      .pipe(
        toData(),
        this.store.optimistic(FLIGHT, ({ flight }) => ({
          flight: flight.code === code ? { ...flight, starred } : flight,
        })),
        this.store.invalidates(FLIGHT_LIST, STARRED_COUNT),
        toState(),
      )
      .subscribe(this.saving.set);
  }
}
