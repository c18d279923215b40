import { dslGql, dslMutation, dslQuery, dslSubscription, dslVariables, type ResultOf } from 'rxgql/dsl';
import { ds } from './schema';

const { code, destination, time, gate, status } = ds.Flight;
const flight = [code, destination, time, gate, status] as const;
const vars = dslVariables('after', 'code');

export const AIRPORT = dslGql({ Airport: dslQuery(ds.Query.airport) });

export const FLIGHTS = dslGql({
  Flights: dslQuery(
    ds.Query.page({ after: vars.after }).select(ds.FlightPage.next, ds.FlightPage.flights.select(...flight)),
  ),
});

export const FLIGHT_CHANGED = dslGql({
  FlightChanged: dslSubscription(ds.Subscription.flightChanged.select(...flight)),
});

export const DELAY = dslGql({ Delay: dslMutation(ds.Mutation.delay({ code: vars.code }).select(code, time)) });

export const DROP_CONNECTIONS = dslGql({ DropConnections: dslMutation(ds.Mutation.dropConnections) });

// Inferred from the selections above.
export type Flights = ResultOf<typeof FLIGHTS>;
export type Change = ResultOf<typeof FLIGHT_CHANGED>;
