// GraphQL over server-sent events, in the mode with one request for each operation (graphql-sse, PROTOCOL.md).
import type { OperatorFunction } from 'rxjs';
import { tryParse } from '../../../core/options.js';
import { isObject, LOOKS_LIKE_RESULT, toErrors, toResult } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import type { TransportServerError } from '../../../errors/classes.js';
import { messageOutput } from './framing.js';
import { eventReader, UNNAMED, type ServerEvent } from './split-events.js';
import { reportMalformed, stage, type Decoding } from './stage.js';
import { abortError } from './throw-transport-errors.js';

/**
 * The error for a server-sent event of the type `error`. GraphQL over SSE defines none, so its data may be anything: a
 * result, one error, a list of them, or plain text.
 */
export function errorEventError(text: string, options: Decoding): TransportServerError {
  const parsed = tryParse(text, options);
  const content = isObject(parsed) && !parsed.errors && parsed.payload ? parsed.payload : parsed;
  const errors = toErrors(content);
  const error = abortError(errors.length > 0 ? errors : [{ message: text || 'error' }], options);
  const hasData = isObject(content) && !!content.errors && 'data' in content;
  return hasData ? amend(error, { data: content.data }) : error;
}

/**
 * Whether an event that the body ended in says why it ended. The standard drops any event that lacks its blank line,
 * but Cosmo Router writes its refusals so. JSON that is not whole was cut off.
 */
function explainsEnd({ type, data }: ServerEvent, options: Decoding): boolean {
  const parsed = tryParse(data, options);
  if (type === 'error') return parsed !== undefined || !/^[{[]/.test(data);
  return !!toResult(parsed)?.errors?.length;
}

/**
 * Cuts a body of server-sent events into the JSON text of its `next` events. Completes at the `complete` event.
 *
 * ```
 * --[:]--[event: next, data: {"a":1}]--[event: complete]--
 * -------{"a":1}-----------------------|
 * ```
 */
export const splitMessages = (options: Decoding): OperatorFunction<Uint8Array, string> =>
  stage((output) => {
    const messages = messageOutput(options, output);

    const onEvent = (type: string, data: string): void => {
      if (type === 'next' || type === UNNAMED) {
        messages.emit(data);
      } else if (type === 'complete') {
        // A damaged blank line joins the last result to this event.
        if (LOOKS_LIKE_RESULT.test(data)) messages.emit(data);
        output.complete();
      } else if (type === 'error') {
        throw errorEventError(data, options);
      } else {
        reportMalformed('An event is of an unknown type', type, options);
      }
    };

    const events = eventReader({ ...options, onHeartbeat: messages.onHeartbeat }, output, onEvent);
    return {
      next: events.read,
      complete: () => {
        const unfinished = events.finish();
        if (unfinished && explainsEnd(unfinished, options)) onEvent(unfinished.type, unfinished.data);
        messages.endWithout('complete event');
      },
    };
  });
