import { dslGql, dslMutation, dslQuery, dslSubscription, dslVariables, type ResultOf } from 'rxgql/dsl';
import { ds } from './schema';

const { code, destination, time, gate, status, starred } = ds.Flight;
const flight = [code, destination, time, gate, status] as const;
const vars = dslVariables('after', 'code', 'concourse', 'gate', 'starred');

export const AIRPORT = dslGql({ Airport: dslQuery(ds.Query.airport) });

export const FLIGHTS = dslGql({
  Flights: dslQuery(
    ds.Query.page({ after: vars.after }).select(ds.FlightPage.next, ds.FlightPage.flights.select(...flight)),
  ),
});

export const FLIGHT_LIST = dslGql({
  FlightList: dslQuery(ds.Query.flights({ concourse: vars.concourse }).select(...flight, starred)),
});

export const FLIGHT = dslGql({ Flight: dslQuery(ds.Query.flight({ code: vars.code }).select(...flight, starred)) });

export const STARRED_COUNT = dslGql({ StarredCount: dslQuery(ds.Query.starredCount) });

export const FLIGHT_CHANGED = dslGql({
  FlightChanged: dslSubscription(ds.Subscription.flightChanged.select(...flight)),
});

export const DELAY = dslGql({ Delay: dslMutation(ds.Mutation.delay({ code: vars.code }).select(code, time)) });

export const SET_GATE = dslGql({
  SetGate: dslMutation(ds.Mutation.setGate({ code: vars.code, gate: vars.gate }).select(gate)),
});

export const SET_STAR = dslGql({
  SetStar: dslMutation(ds.Mutation.setStar({ code: vars.code, starred: vars.starred }).select(starred)),
});

export const DROP_CONNECTIONS = dslGql({ DropConnections: dslMutation(ds.Mutation.dropConnections) });

// Inferred from the selections above.
export type Flights = ResultOf<typeof FLIGHTS>;
export type Change = ResultOf<typeof FLIGHT_CHANGED>;
