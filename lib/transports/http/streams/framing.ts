import { pipe, tap, type OperatorFunction } from 'rxjs';
import { TransportConnectionError } from '../../../errors/classes.js';
import { protocolError } from '../../../errors/old-failure.js';
import { isTooLarge, MAX_MESSAGE_SIZE } from '../../../support/message-size.js';
import { malformed, stage, type DecodeOptions } from './stage.js';
import { utf8Decoder } from './utf8.js';

/**
 * Refuses a message that is too large. One that is not whole yet is judged by its length alone, since measuring its
 * bytes again for each chunk would take quadratic time.
 */
export const checkSize = (text: string, { maxMessageSize = MAX_MESSAGE_SIZE }: DecodeOptions, whole = false): void => {
  if ((whole || text.length > maxMessageSize) && isTooLarge(text, maxMessageSize)) {
    throw protocolError(`A message exceeds maxMessageSize (${maxMessageSize})`, text.slice(0, maxMessageSize / 3));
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
          checkSize(message, options, true);
          const error = check(message);
          if (!error) output.next(message);
          else if (!output.closed) malformed(options, error);
        },
        () => output.complete(),
        (text) => !isTooLarge(text, maxMessageSize) && !check(text),
      );
      return (chunk) => read(decode(chunk));
    }),
  );
