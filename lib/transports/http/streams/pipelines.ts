import type { OperatorFunction } from 'rxjs';
import { toResult, type GraphQLResult } from '../../../core/result.js';
import type { ResponseHead } from '../options.js';
import { boundaryOf, mediaTypeOf, MULTIPART } from '../response/media-type.js';
import { tryParse } from './parse-json.js';
import { errorEventError, resultReader } from './results.js';
import { eventReader, LOOKS_LIKE_RESULT, UNNAMED, type ServerEvent } from './split-events.js';
import { CLOSING_DELIMITER, partReader } from './split-parts.js';
import { reportMalformed, stage, type DecodeOptions, type Decoding } from './stage.js';

/** Decodes a multipart subscription body into GraphQL results. */
export const parseMultipart = (
  boundary: string,
  options?: DecodeOptions,
): OperatorFunction<Uint8Array, GraphQLResult> =>
  stage((output) => {
    const { onMessage, onEndWithout } = resultReader(options ?? {}, output);
    return partReader(boundary, options ?? {}, output, {
      onPart: onMessage,
      onUnclosed: () => onEndWithout(CLOSING_DELIMITER),
    });
  });

// GraphQL over server-sent events, in the mode with one request for each operation (graphql-sse, PROTOCOL.md).

/**
 * Whether an event that the body ended in says why it ended. The standard drops any event that lacks its blank line,
 * but Cosmo Router writes its refusals so. JSON that is not whole was cut off.
 */
function explainsEnd({ type, data }: ServerEvent, options: Decoding): boolean {
  const parsed = tryParse(data, options);
  if (type === 'error') return parsed !== undefined || !/^[{[]/.test(data);
  return !!toResult(parsed)?.errors?.length;
}

/** Decodes a body of server-sent events into GraphQL results. */
export const parseEventStream = (options: DecodeOptions = {}): OperatorFunction<Uint8Array, GraphQLResult> =>
  stage((output) => {
    const { onMessage, onHeartbeat, onEndWithout } = resultReader(options, output);

    const onEvent = (type: string, data: string): void => {
      if (type === 'next' || type === UNNAMED) {
        onMessage(data);
      } else if (type === 'complete') {
        // A damaged blank line joins the last result to this event.
        if (LOOKS_LIKE_RESULT.test(data)) onMessage(data);
        output.complete();
      } else if (type === 'error') {
        throw errorEventError(data, options);
      } else {
        reportMalformed('An event is of an unknown type', type, options);
      }
    };

    const events = eventReader({ ...options, onHeartbeat }, output, onEvent);
    return {
      next: events.read,
      complete: () => {
        const unfinished = events.finish();
        if (unfinished && explainsEnd(unfinished, options)) onEvent(unfinished.type, unfinished.data);
        onEndWithout('complete event');
      },
    };
  });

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
