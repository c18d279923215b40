// The decoders of the two kinds of stream. They differ only in their first stage, which cuts bytes into messages.
import { pipe, type OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../../../core/result.js';
import type { ResponseHead } from '../options.js';
import { boundaryOf, mediaTypeOf, MULTIPART } from '../response/media-type.js';
import { dropHeartbeats } from './drop-heartbeats.js';
import { parseJson } from './parse-json.js';
import { ignoringOpeningComment } from './split-events.js';
import { splitMessages } from './split-messages.js';
import { splitParts } from './split-parts.js';
import type { DecodeOptions, Decoding } from './stage.js';
import { throwTransportErrors } from './throw-transport-errors.js';

/** Decodes a multipart subscription body into GraphQL results. */
export const parseMultipart = (
  boundary: string,
  options?: DecodeOptions,
): OperatorFunction<Uint8Array, GraphQLResult> =>
  pipe(splitParts(boundary, options), parseJson(options), dropHeartbeats(options), throwTransportErrors(options));

/** Decodes a body of server-sent events into GraphQL results. */
export const parseEventStream = (options: DecodeOptions = {}): OperatorFunction<Uint8Array, GraphQLResult> =>
  pipe(splitMessages(options), parseJson(options), dropHeartbeats(options), throwTransportErrors(options));

/** The decoder for a reply that is multipart or server-sent events. */
export const parseStream = (head: ResponseHead, options: Decoding): OperatorFunction<Uint8Array, GraphQLResult> =>
  mediaTypeOf(head) === MULTIPART
    ? parseMultipart(boundaryOf(head), options)
    : parseEventStream(ignoringOpeningComment(options));
