import { pipe, tap, type OperatorFunction } from 'rxjs';
import { TransportConnectionError } from '../core/errors.js';
import { protocolError } from '../core/failure.js';
import { MAX_MESSAGE_SIZE } from '../core/json.js';
import { malformed, stage, type DecodeOptions } from './stage.js';
import { utf8Decoder } from './utf8.js';

/** Refuses a message, or the start of one, that is too large. */
export const checkSize = (text: string, { maxMessageSize = MAX_MESSAGE_SIZE }: DecodeOptions): void => {
  if (text.length > maxMessageSize) {
    throw protocolError(`A message exceeds maxMessageSize (${maxMessageSize})`, text.slice(0, maxMessageSize));
  }
};

/**
 * Finds the messages in a stream's text. It calls `emit` for each, and `end` at the protocol's own ending.
 * `isIntact` tells whether some text is valid UTF-8 and within the size limit.
 */
export type Framer = (
  emit: (message: string) => void,
  end: () => void,
  isIntact: (text: string) => boolean,
) => (text: string) => void;

/** Cuts bytes into text messages. Bytes that stop before the framer has seen its `ending` are a broken connection. */
export const frame = (ending: string, options: DecodeOptions, framer: Framer): OperatorFunction<Uint8Array, string> =>
  pipe(
    tap<Uint8Array>({
      complete: () => {
        throw new TransportConnectionError(`The stream ended without its ${ending}`);
      },
    }),
    stage((output) => {
      const { maxMessageSize = MAX_MESSAGE_SIZE } = options;
      const { decode, check } = utf8Decoder();
      const read = framer(
        (message) => {
          const error = check(message);
          if (!error) output.next(message);
          else if (!output.closed) malformed(options, error);
        },
        () => output.complete(),
        (text) => text.length <= maxMessageSize && !check(text),
      );
      return (chunk) => read(decode(chunk));
    }),
  );
