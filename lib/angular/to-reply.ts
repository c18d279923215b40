// Reads the events of an `HttpClient` request as the reply that the HTTP transports decode.
import { HttpErrorResponse, HttpEventType, HttpResponse } from '@angular/common/http';
import type { HttpEvent, HttpHeaderResponse } from '@angular/common/http';
import { catchError, filter, map, of, share, take, tap, throwIfEmpty } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import { isObject } from '../core/result.js';
import { encodeText } from '../core/text-codec.js';
import { TransportConnectionError, TransportProtocolError, type TransportError } from '../errors/classes.js';
import { classifyNetwork, networkReason, type Stage } from '../errors/classify.js';
import type { HttpReply } from '../transports/http/send.js';

type Event = HttpEvent<unknown>;
type Head = HttpHeaderResponse | HttpResponse<unknown>;

/** Angular 22's code for a body that is larger than a server render allows. A production build says nothing more. */
const BODY_TOO_LARGE = 'NG02825';

function networkError(error: unknown, stage: Stage): TransportError {
  // Only an error will do as a cause. An XHR's event holds the URL with its query string.
  const cause = isObject(error) && 'message' in error ? error : undefined;
  const reason = networkReason(cause) || 'network error';
  if (reason.startsWith(BODY_TOO_LARGE)) {
    const message = `The response is larger than the maxResponseBodySize of Angular's server rendering (${BODY_TOO_LARGE})`;
    return new TransportProtocolError(message, { cause });
  }
  return new TransportConnectionError(`The request failed: ${reason}`, { cause, ...classifyNetwork(cause, stage) });
}

/** `HttpClient` makes an error of a failing status. Here that is a response like any other, for the decoder to read. */
function recover$(failure: unknown, stage: Stage): Observable<Event> {
  if (!(failure instanceof HttpErrorResponse)) throw failure;
  const { status, headers, error } = failure as Omit<HttpErrorResponse, 'error'> & { error: unknown };
  if (status >= 300) return of(new HttpResponse({ status, headers, body: error }));
  throw networkError(error, stage);
}

/** Only a healthy stream is read early. Any other response waits for its end, as an interceptor may yet replace it. */
const isHead = (event: Event): event is Head =>
  event.type === HttpEventType.Response ||
  (event.type === HttpEventType.ResponseHeader &&
    event.ok &&
    /^\s*(multipart\/mixed|text\/event-stream)/i.test(event.headers.get('content-type') ?? ''));

/** A response from a test, an interceptor or the transfer cache often has no media type, and is taken for JSON. */
function headersOf(head: Head): Headers {
  const headers = new Headers();
  for (const name of head.headers.keys()) {
    for (const value of head.headers.getAll(name) ?? []) headers.append(name, value);
  }
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
  return headers;
}

/** The whole body so far. An interceptor may have put an object in its place. */
function textOf(event: Event): string {
  if (event.type === HttpEventType.Sent || event.type === HttpEventType.ResponseHeader) {
    // Splicing a second body onto the first would lose or repeat events.
    throw new TransportConnectionError('An interceptor sent the request again in the middle of its stream');
  }
  if (event.type === HttpEventType.DownloadProgress) return event.partialText ?? '';
  if (event.type !== HttpEventType.Response || event.body == null) return '';
  return typeof event.body === 'string' ? event.body : JSON.stringify(event.body);
}

/** The bytes that each event adds to the body. */
function bodyOf(events$: Observable<Event>): Observable<Uint8Array> {
  let lengthRead = 0;
  return events$.pipe(
    map(textOf),
    filter((text) => text.length > lengthRead),
    map((text) => {
      const added = text.slice(lengthRead);
      lengthRead = text.length;
      return encodeText(added);
    }),
  );
}

/**
 * Turns the events of one `HttpClient` request into a reply. The source stays subscribed after that, for the body.
 *
 * ```
 * events  -sent--header--'ab'--'abcd'--response|
 * reply   -------(r|)
 * r.body$        --------'ab'--'cd'------------|
 * ```
 */
export const toReply = (): OperatorFunction<Event, HttpReply> => (source) => {
  let stage: Stage = 'handshake';
  const events$ = source.pipe(
    tap(({ type }) => {
      if (type === HttpEventType.ResponseHeader) stage = 'working';
    }),
    catchError((failure: unknown) => recover$(failure, stage)),
    share({ resetOnError: false, resetOnComplete: false, resetOnRefCountZero: false }),
  );
  return events$.pipe(
    filter(isHead),
    take(1),
    throwIfEmpty(() => new TransportConnectionError('HttpClient ended the request without a response')),
    map((head) => ({
      status: head.status,
      headers: headersOf(head),
      body$: bodyOf(head.type === HttpEventType.Response ? of(head) : events$),
    })),
  );
};
