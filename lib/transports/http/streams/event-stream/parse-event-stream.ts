import { pipe, type OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../../../../operation/result.js';
import { dropHeartbeats } from '../drop-heartbeats.js';
import { parseJson } from '../parse-json.js';
import { throwTransportErrors } from '../throw-transport-errors.js';
import type { DecodeOptions } from '../stage.js';
import { splitEvents } from './split-events.js';

/** Decodes a body of server-sent events into GraphQL results. */
export const parseEventStream = (options: DecodeOptions = {}): OperatorFunction<Uint8Array, GraphQLResult> =>
  pipe(splitEvents(options), parseJson(options), dropHeartbeats(options), throwTransportErrors(options));
