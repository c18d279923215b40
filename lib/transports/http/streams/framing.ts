// What multipart and server-sent events have in common: text in chunks, a size limit, and an explicit ending.
import { isTooLarge, MAX_MESSAGE_SIZE } from '../../../core/options.js';
import { TransportConnectionError } from '../../../errors/classes.js';
import { protocolError } from '../../../errors/quoting.js';
import { redactorOf, reportMalformed, type Decoding } from './stage.js';
import { INVALID_UTF8, utf8Decoder } from './utf8.js';

/** The text of one body, and the checks on the messages that are cut from it. */
export interface StreamText {
  readonly decode: (chunk: Uint8Array) => string;
  /** Whether a message is valid UTF-8, and within the size limit. */
  readonly isIntact: (message: string) => boolean;
  /** Like `isIntact`, but throws for a message that is too large, and reports one with invalid bytes. */
  readonly admit: (message: string) => boolean;
  /**
   * Throws once an unfinished message is too large, not counting `overhead` characters. It goes by the length alone,
   * since counting the bytes again for each chunk would take quadratic time.
   */
  readonly limit: (unfinished: string, overhead?: number) => void;
}

export function streamText(options: Decoding): StreamText {
  const { maxMessageSize = MAX_MESSAGE_SIZE } = options;
  const { decode, isValid } = utf8Decoder();

  const tooLarge = (message: string): Error =>
    protocolError(`A message exceeds maxMessageSize (${maxMessageSize})`, message, redactorOf(options));

  return {
    decode,
    isIntact: (message) => !isTooLarge(message, maxMessageSize) && isValid(message),
    admit: (message) => {
      if (isTooLarge(message, maxMessageSize)) throw tooLarge(message);
      if (isValid(message)) return true;
      reportMalformed(INVALID_UTF8, message, options);
      return false;
    },
    limit: (unfinished, overhead = 0) => {
      if (maxMessageSize > 0 && unfinished.length - overhead > maxMessageSize) throw tooLarge(unfinished);
    },
  };
}

/** The error for a body that stops before the protocol's own `ending`. Something on the way has cut the stream. */
export const endedWithout = (ending: string): TransportConnectionError =>
  new TransportConnectionError(`The stream ended without its ${ending}`);
