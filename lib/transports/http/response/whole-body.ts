import { count, map, onErrorResumeNext, takeUntil, tap, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import { TransportServerError } from '../../../errors/classes.js';
import { protocolError } from '../../../errors/old-failure.js';
import { isObject, isResult, messagesOf, toErrors } from '../../../operation/result.js';
import { checkSize } from '../streams/framing.js';
import type { ResponseHead } from '../options.js';
import type { HttpReply } from '../send.js';
import type { DecodeOptions } from '../streams/stage.js';
import { utf8Decoder } from '../streams/utf8.js';

/** How long, and for how many characters, the body of a failed response is worth waiting for. It only explains. */
const EXPLANATION_TIME = 2000;
const EXPLANATION_SIZE = 1_048_576;

export const mediaTypeOf = ({ headers }: ResponseHead): string =>
  (headers.get('content-type') ?? '').replace(/\s*[;,].*/, '').toLowerCase();

const isSuccess = (status: number): boolean => status >= 200 && status < 300;

/** The statuses under which a GraphQL response is a value. */
export const isValueStatus = (status: number): boolean => isSuccess(status) || [400, 404, 422].includes(status);

const retryAfterOf = (headers: Headers): number | undefined => {
  const value = headers.get('retry-after') ?? '';
  const delay = /^[\d.]+$/.test(value) ? +value * 1000 : /GMT$/.test(value) ? Date.parse(value) - Date.now() : NaN;
  // No wait at all, as a skewed clock can suggest, would make a busy loop of the retries.
  return delay > 0 ? delay : undefined;
};

const statusError = ({ status, headers }: ResponseHead, body: unknown, text: string): TransportServerError => {
  const errors = isObject(body) && body.errors ? toErrors(body) : undefined;
  const reason = errors ? messagesOf(errors) : text.replace(/\s+/g, ' ').trim().slice(0, 120);
  // Errors get logged, and a session cookie must not be.
  const shown = new Headers(headers);
  shown.delete('set-cookie');
  return new TransportServerError(`The server answered with status ${status}${reason && `: ${reason}`}`, {
    retryable: [408, 429, 500, 502, 503, 504].includes(status),
    retryAfter: retryAfterOf(headers),
    status,
    headers: shown,
    errors,
  });
};

/** Whether JSON is a GraphQL response. Under a failing status it may be a proxy's, unless it gives errors. */
export const isResponse = (body: unknown, status: number): boolean =>
  isResult(body) && (isSuccess(status) || !!body.errors?.[0]?.message);

/** Reads a response that is not a stream. It emits the JSON if that is as `expected`, and else explains the failure. */
export const readJson$ = (
  reply: HttpReply,
  options: DecodeOptions,
  expected: string,
  isExpected: (body: unknown, status: number) => boolean,
): Observable<unknown> => {
  const { status, body$ } = reply;
  const type = mediaTypeOf(reply);
  const isJson = /[/+]json$/.test(type);
  const failed = !isJson || !isValueStatus(status);
  const { decode, check } = utf8Decoder();
  let text = '';

  const read$ = body$.pipe(
    tap((chunk) => checkSize((text += decode(chunk)), failed ? { maxMessageSize: EXPLANATION_SIZE } : options)),
  );

  return (failed ? onErrorResumeNext(read$.pipe(takeUntil(timer(EXPLANATION_TIME)))) : read$).pipe(
    count(),
    map(() => {
      if (!failed) checkSize(text, options, true);
      let body: unknown;
      try {
        body = (options.json ?? JSON).parse(text);
      } catch {
        // Reported below, with the status if that is the better explanation.
      }
      const invalid = check(text);
      if (!failed && !invalid && isExpected(body, status)) return body;
      if (!isSuccess(status)) throw statusError(reply, body, text);
      if (!isJson)
        throw protocolError(`The response has the media type ${type || '(none)'}, not JSON or a stream`, text);
      throw invalid ?? protocolError(`The response is not ${body === undefined ? 'JSON' : expected}`, text);
    }),
  );
};
