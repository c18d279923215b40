import { createActionGroup, createFeature, createReducer, emptyProps, on, props } from '@ngrx/store';
import type { Change, Flight } from './documents';

export type TransportName = 'multipart' | 'websocket';

export const Page = createActionGroup({
  source: 'Page',
  events: {
    opened: emptyProps(),
    closed: emptyProps(),
    transportChosen: props<{ transport: TransportName }>(),
    dropRequested: emptyProps(),
  },
});

export const Server = createActionGroup({
  source: 'Server',
  events: {
    loaded: props<{ cursor: number; flights: readonly Flight[] }>(),
    connected: emptyProps(),
    changed: props<{ change: Change }>(),
    lost: emptyProps(),
    failed: props<{ message: string }>(),
    dropFailed: props<{ message: string }>(),
  },
});

interface State {
  transport: TransportName;
  connection: 'connecting' | 'live' | 'reconnecting' | 'stopped';
  error: string | null;
  /** The id of the latest change that `flights` includes. */
  cursor: number;
  flights: readonly Flight[];
  /** The latest changes as they arrived, newest first. Nothing here hides a gap or a repeat. */
  log: (Change & { transport: TransportName })[];
}

const initial: State = {
  transport: 'multipart',
  connection: 'connecting',
  error: null,
  cursor: 0,
  flights: [],
  log: [],
};

export const board = createFeature({
  name: 'board',
  reducer: createReducer(
    initial,
    on(Page.opened, ({ transport }): State => ({ ...initial, transport })),
    on(Page.transportChosen, (state, { transport }): State => ({ ...state, transport, connection: 'connecting' })),
    on(Server.loaded, (state, { cursor, flights }): State => ({ ...state, cursor, flights })),
    on(Server.connected, (state): State => ({ ...state, connection: 'live', error: null })),
    on(Server.lost, (state): State => ({ ...state, connection: 'reconnecting' })),
    on(Server.failed, (state, { message }): State => ({ ...state, connection: 'stopped', error: message })),
    on(Server.dropFailed, (state, { message }): State => ({ ...state, error: message })),
    on(Server.changed, (state, { change }): State => ({
      ...state,
      cursor: change.id,
      flights: state.flights.map((flight) => (flight.code === change.flight.code ? change.flight : flight)),
      log: [{ ...change, transport: state.transport }, ...state.log].slice(0, 200),
    })),
  ),
});
