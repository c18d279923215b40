// From the text of messages to GraphQL results: the work of `parseJson`, `dropHeartbeats` and `throwTransportErrors`.
// The transports call those steps directly, since three more operators would slow down a stream of small events.
import type { Subscriber } from 'rxjs';
import { isObject, toErrors, type GraphQLResult } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import type { TransportServerError } from '../../../errors/classes.js';
import { isHeartbeat } from './drop-heartbeats.js';
import { endedWithout } from './framing.js';
import { jsonReader, tryParse } from './parse-json.js';
import type { Decoding } from './stage.js';
import { abortError, unwrap } from './throw-transport-errors.js';

export interface ResultReader {
  readonly onMessage: (text: string) => void;
  readonly onHeartbeat: () => void;
  /** The body has stopped before the protocol's own `ending`. Throws, unless the body was a refusal. */
  readonly onEndWithout: (ending: string) => void;
}

/** Whether the server refused to run the operation. An error from running it has a path (GraphQL spec, "Errors"). */
const isRefusal = ({ data, errors }: GraphQLResult): boolean =>
  !data && !!errors?.length && errors.every((error) => !error.path);

/** The fast path. Nearly every message is data with no errors, in an envelope or not, and needs no other check. */
function errorFreeResultIn(message: unknown): GraphQLResult | undefined {
  if (!isObject(message) || message.errors !== undefined) return undefined;
  const result = message.payload === undefined ? message : message.payload;
  return isObject(result) && isObject(result.data) && result.errors === undefined ? result : undefined;
}

export function resultReader(options: Decoding, output: Subscriber<GraphQLResult>): ResultReader {
  // Cosmo Router answers a bad document with one result, and leaves out the ending. Taken for a cut stream, that would
  // be retried for ever. A stream that goes on after such a result was not refused.
  let state: 'opening' | 'refused' | 'working' = 'opening';

  const onResult = (result: GraphQLResult): void => {
    state = state === 'opening' && isRefusal(result) ? 'refused' : 'working';
    output.next(result);
  };

  const onHeartbeat = (): void => {
    if (state === 'refused') state = 'working';
    options.onHeartbeat?.();
  };

  return {
    onMessage: jsonReader(options, output, (message) => {
      const result = errorFreeResultIn(message);
      if (result) onResult(result);
      else if (isHeartbeat(message)) onHeartbeat();
      else unwrap(message, options, onResult);
    }),
    onHeartbeat,
    onEndWithout: (ending) => {
      if (state !== 'refused') throw endedWithout(ending);
    },
  };
}

/**
 * The error for a server-sent event of the type `error`. GraphQL over SSE defines none, so its data may be anything: a
 * result, one error, a list of them, or plain text.
 */
export function errorEventError(text: string, options: Decoding): TransportServerError {
  const parsed = tryParse(text, options);
  const content = isObject(parsed) && !parsed.errors && parsed.payload ? parsed.payload : parsed;
  const errors = toErrors(content);
  const error = abortError(errors.length > 0 ? errors : [{ message: text || 'error' }], options);
  const hasPartialData = isObject(content) && !!content.errors && isObject(content.data);
  return hasPartialData ? amend(error, { data: content.data }) : error;
}
