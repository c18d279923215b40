import type { Change, Flights } from './documents';

/** A change to a flight that is not on show is ignored: its page will hold it. */
export function withChange({ page }: Flights, { flightChanged }: Change): Flights {
  const flights = page.flights.map((flight) => (flight.code === flightChanged.code ? flightChanged : flight));
  return { page: { ...page, flights } };
}

export const withPage =
  (shown: Flights) =>
  ({ page }: Flights): Flights => ({ page: { ...page, flights: [...shown.page.flights, ...page.flights] } });

export const STATUS_LABELS: Record<Change['flightChanged']['status'], string> = {
  ON_TIME: 'On time',
  DELAYED: 'Delayed',
  BOARDING: 'Boarding',
  LAST_CALL: 'Last call',
  DEPARTED: 'Departed',
};
