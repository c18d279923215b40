import { buildSchema } from 'graphql';
import { dslGql, dslMutation, dslQuery, dslSchema, dslSubscription, dslVariables, type ResultOf } from 'rxgql/dsl';
import sdl from '../../server/schema.graphql';
import type { Airport } from './schema';

const ds = dslSchema<Airport>(buildSchema(sdl));
const vars = dslVariables('after');

const { code, destination, time, gate, status } = ds.Flight;
const flight = [code, destination, time, gate, status] as const;

export const BOARD = dslGql({ Board: dslQuery(ds.Query.cursor, ds.Query.flights.select(...flight)) });

export const FLIGHT_CHANGED = dslGql({
  FlightChanged: dslSubscription(
    ds.Subscription.flightChanged({ after: vars.after }).select(ds.Change.id, ds.Change.flight.select(...flight)),
  ),
});

export const DROP_CONNECTIONS = dslGql({ DropConnections: dslMutation(ds.Mutation.dropConnections) });

// Inferred from the selections above.
export type Change = ResultOf<typeof FLIGHT_CHANGED>['flightChanged'];
export type Flight = Change['flight'];
