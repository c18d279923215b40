import type { OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../../../operation/result.js';
import type { ResponseHead } from '../options.js';
import { parseEventStream } from '../streams/event-stream/parse-event-stream.js';
import { parseMultipart } from '../streams/multipart/parse-multipart.js';
import type { Decoding } from '../streams/stage.js';
import { boundaryOf, mediaTypeOf, MULTIPART } from './media-type.js';

/** The decoder for a reply that is multipart or server-sent events. */
export function parseStream(head: ResponseHead, options: Decoding): OperatorFunction<Uint8Array, GraphQLResult> {
  if (mediaTypeOf(head) === MULTIPART) return parseMultipart(boundaryOf(head), options);

  // Servers open an event stream with a comment to flush its headers, also those that will never send a heartbeat.
  let awaitsOpeningComment = true;
  const onHeartbeat = (): void => {
    if (!awaitsOpeningComment) options.onHeartbeat?.();
    awaitsOpeningComment = false;
  };
  return parseEventStream({ ...options, onHeartbeat });
}
