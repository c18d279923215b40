// A reply that comes in one piece: JSON, an error page, or a stream under a failing status.
import { map, of, take, type Observable } from 'rxjs';
import { tryParse } from '../../../core/options.js';
import { isObject, LOOKS_LIKE_RESULT } from '../../../core/result.js';
import { encodeText } from '../../../core/text-codec.js';
import { amend } from '../../../errors/attempt.js';
import type { TransportError, TransportServerError } from '../../../errors/classes.js';
import { protocolError, statusError } from '../../../errors/quoting.js';
import type { HttpReply } from '../send.js';
import { parseStream } from '../streams/pipelines.js';
import { redactorOf, type Decoding } from '../streams/stage.js';
import { INVALID_UTF8 } from '../streams/utf8.js';
import { isJsonType, isStream, isSuccess, mediaTypeOf } from './media-type.js';
import { readText$, type BodyText } from './read-text.js';

export interface WholeReply extends Omit<HttpReply, 'body$'>, BodyText {
  /** The parsed text, whatever its media type says. Unset if it is not JSON. */
  readonly body?: unknown;
}

/** Cosmo Router frames its refusal of a subscription like a stream, also under 401 and 500. */
function firstResultIn(reply: HttpReply, text: string, { json }: Decoding): unknown {
  let first: unknown;
  of(encodeText(text))
    .pipe(parseStream(reply, { json }), take(1))
    .subscribe({
      next: (result) => (first = result),
      error: ({ errors }: TransportServerError) => (first = errors && { errors }),
    });
  return first;
}

function parse(reply: HttpReply, text: string, options: Decoding): unknown {
  const body = tryParse(text, options);
  return body === undefined && isStream(reply) ? firstResultIn(reply, text, options) : body;
}

export function readWhole$(reply: HttpReply, body$: Observable<Uint8Array>, options: Decoding): Observable<WholeReply> {
  const { status, headers, redirectedTo } = reply;
  return readText$(reply, body$, options, options.kind === 'subscription').pipe(
    map(({ text, isValid, isComplete }) => {
      const body = isValid ? parse(reply, text, options) : undefined;
      return { status, headers, redirectedTo, text, isValid, isComplete, body };
    }),
  );
}

/** Whether a reply is known to hold no result beyond its `body`. One that was cut off, or a list, may hold several. */
export function isUnderstood(reply: WholeReply): boolean {
  if (isObject(reply.body)) return true;
  const mayBeResult = isStream(reply) || isJsonType(mediaTypeOf(reply)) || /^\s*[{[]/.test(reply.text);
  return !LOOKS_LIKE_RESULT.test(reply.text) && (reply.isComplete || !mayBeResult);
}

/** The error for a reply that does not hold what was `expected`. */
export function unexpectedReply(reply: WholeReply, expected: string, options: Decoding): TransportError {
  const redact = redactorOf(options);
  const refusal = statusError(reply, redact);
  if (!isSuccess(reply)) return refusal;

  const type = mediaTypeOf(reply);
  let problem = `The response is not ${expected}`;
  if (!isJsonType(type) && reply.body === undefined) {
    problem = `The response has the media type ${redact(type) || '(none)'}, not JSON or a stream`;
  } else if (!reply.isValid) problem = INVALID_UTF8;
  else if (reply.body === undefined) problem = 'The response is not JSON';
  return amend(protocolError(problem, reply.text, redact), { errors: refusal.errors });
}
