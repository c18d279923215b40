import { pipe, type OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../../../../operation/result.js';
import type { DecodeOptions } from '../stage.js';
import { dropHeartbeats } from '../drop-heartbeats.js';
import { parseJson } from '../parse-json.js';
import { splitParts } from './split-parts.js';
import { throwTransportErrors } from '../throw-transport-errors.js';

/** Decodes a multipart subscription body into GraphQL results. */
export const parseMultipart = (
  boundary: string,
  options?: DecodeOptions,
): OperatorFunction<Uint8Array, GraphQLResult> =>
  pipe(splitParts(boundary, options), parseJson(options), dropHeartbeats(options), throwTransportErrors(options));
