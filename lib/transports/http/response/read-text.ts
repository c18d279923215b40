import { catchError, count, EMPTY, filter, identity, interval, map, takeUntil, takeWhile, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import { isTooLarge, MAX_MESSAGE_SIZE } from '../../../core/options.js';
import type { ResponseHead } from '../options.js';
import { tooLargeError, type Decoding } from '../streams/stage.js';
import { utf8Decoder } from '../streams/utf8.js';
import { isJsonType, isStream, isSuccess, mayHoldValue, mediaTypeOf } from './media-type.js';

/** A body that can only explain a failure may never end, so it is read for this long at most. */
const EXPLANATION_TIME = 2000;

/** The types that servers give a result by mistake, often by giving none. */
const VAGUE_TYPES = ['', 'text/plain', 'application/octet-stream'];

export interface BodyText {
  readonly text: string;
  /** Whether the bytes were UTF-8. */
  readonly isValid: boolean;
  /** Whether the body was read to its end. */
  readonly isComplete: boolean;
}

/** Whether more text could make one JSON document of this. A stream under the wrong type never becomes one. */
const mayBecomeJson = (text: string): boolean => /^\s*[{[]/.test(text) && !/}\r?\n{/.test(text);

/** Reads a body that is not decoded as a stream. One that cannot hold a value is read only to explain the failure. */
export function readText$(
  reply: ResponseHead,
  body$: Observable<Uint8Array>,
  options: Decoding,
  wantsStream: boolean,
): Observable<BodyText> {
  const { maxMessageSize = MAX_MESSAGE_SIZE } = options;
  const type = mediaTypeOf(reply);
  const { decode, isValid } = utf8Decoder();
  let text = '';
  let isComplete = false;

  const isWorthWaitingFor = (): boolean =>
    mayHoldValue(reply) && (text ? mayBecomeJson(text) : isJsonType(type) || VAGUE_TYPES.includes(type));

  // Only the length is compared here: measuring the bytes again for each chunk would take quadratic time.
  const fitsWith = (chunk: Uint8Array): boolean => {
    text += decode(chunk);
    return maxMessageSize === 0 || text.length <= maxMessageSize;
  };

  // The usual answer to a query needs no timer.
  const isPlainAnswer = !wantsStream && isJsonType(type) && mayHoldValue(reply);

  return body$.pipe(
    tap({ complete: () => (isComplete = true) }),
    takeWhile(fitsWith),
    catchError((error: unknown) => {
      // The status explains a failure better than the loss of the body that came with it.
      if (isSuccess(reply) || (isWorthWaitingFor() && !isStream(reply))) throw error;
      return EMPTY;
    }),
    isPlainAnswer ? identity : takeUntil(interval(EXPLANATION_TIME).pipe(filter(() => !isWorthWaitingFor()))),
    count(),
    map(() => {
      if (isSuccess(reply) && isTooLarge(text, maxMessageSize)) throw tooLargeError(text, options);
      return { text, isValid: isValid(text), isComplete };
    }),
  );
}
