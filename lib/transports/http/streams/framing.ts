// What multipart and server-sent events have in common: text in chunks, a size limit, and an explicit ending.
import type { Subscriber } from 'rxjs';
import { isTooLarge, MAX_MESSAGE_SIZE, tryParse } from '../../../core/options.js';
import { LOOKS_LIKE_RESULT, toResult } from '../../../core/result.js';
import { TransportConnectionError } from '../../../errors/classes.js';
import { reportMalformed, tooLargeError, type Decoding } from './stage.js';
import { isEnvelope } from './throw-transport-errors.js';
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

  return {
    decode,
    isIntact: (message) => !isTooLarge(message, maxMessageSize) && isValid(message),
    admit: (message) => {
      if (isTooLarge(message, maxMessageSize)) throw tooLargeError(message, options);
      if (isValid(message)) return true;
      reportMalformed(INVALID_UTF8, message, options);
      return false;
    },
    limit: (unfinished, overhead = 0) => {
      if (maxMessageSize > 0 && unfinished.length - overhead > maxMessageSize) throw tooLargeError(unfinished, options);
    },
  };
}

/** Where a stage puts the messages that it has cut from a body. */
export interface MessageOutput {
  readonly emit: (text: string) => void;
  /** For a heartbeat that is no message, as a comment in an event stream is. */
  readonly onHeartbeat: () => void;
  /** The body has stopped before the protocol's own `ending`. Throws, unless the body was a lone refusal. */
  readonly endWithout: (ending: string) => void;
}

/** Whether the server refused to run the operation. An error from running it has a path (GraphQL spec, "Errors"). */
function isRefusal(message: unknown): boolean {
  const { data, errors } = toResult(isEnvelope(message) ? message.payload : message) ?? {};
  return !data && !!errors?.length && errors.every((error) => !error.path);
}

/**
 * Cosmo Router answers a bad document with one result, and leaves out the ending. Taken for a cut stream, that would be
 * retried for ever. A stream that goes on after such a result was not refused.
 */
export function messageOutput(options: Decoding, output: Subscriber<string>): MessageOutput {
  /** Unset until a message with a result has come, and empty once anything has followed that. */
  let loneResult: string | undefined;

  return {
    emit: (text) => {
      if (loneResult !== undefined) loneResult = '';
      else if (LOOKS_LIKE_RESULT.test(text)) loneResult = text;
      output.next(text);
    },
    onHeartbeat: () => {
      loneResult &&= '';
      options.onHeartbeat?.();
    },
    endWithout: (ending) => {
      if (loneResult && isRefusal(tryParse(loneResult, options))) return;
      throw new TransportConnectionError(`The stream ended without its ${ending}`);
    },
  };
}
