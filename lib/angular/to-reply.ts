import { HttpErrorResponse, HttpEventType, HttpResponse } from '@angular/common/http';
import type { HttpEvent, HttpHeaderResponse } from '@angular/common/http';
import { catchError, filter, map, of, share, take, throwIfEmpty, type Observable, type OperatorFunction } from 'rxjs';
import { diagnose } from '#diagnose';
import { TransportConnectionError } from '../errors/classes.js';
import { isObject } from '../operation/result.js';
import type { HttpReply } from '../transports/http/send.js';

type Event = HttpEvent<unknown>;
type Head = HttpHeaderResponse | HttpResponse<unknown>;

/** `HttpClient` makes an error of a failing status. Here that is a response like any other, for the decoder to judge. */
const recover = (failure: unknown): Observable<Event> => {
  if (!(failure instanceof HttpErrorResponse)) throw failure;
  const { status, headers, error } = failure as Omit<HttpErrorResponse, 'error'> & { error: unknown };
  if (status >= 300) return of(new HttpResponse({ status, headers, body: error }));
  // Neither the failure nor an XHR's event will do as a cause: both hold the URL with its query string.
  const cause = isObject(error) && 'message' in error ? error : undefined;
  const { reason, retryable } = diagnose(cause);
  throw new TransportConnectionError(`The request failed: ${reason || 'network error'}`, { cause, retryable });
};

/** Only a healthy stream is read early. Any other response waits for its end, as an interceptor may yet replace it. */
const isHead = (event: Event): event is Head =>
  event.type === HttpEventType.Response ||
  (event.type === HttpEventType.ResponseHeader &&
    event.ok &&
    /^\s*(multipart\/mixed|text\/event-stream)/i.test(event.headers.get('content-type') ?? ''));

/** A response from a test, an interceptor or the transfer cache often has no media type, and is taken for JSON. */
const headersOf = ({ headers }: Head): Headers =>
  new Headers([
    ...headers.keys().flatMap((name) => (headers.getAll(name) ?? []).map((value): [string, string] => [name, value])),
    ...(headers.has('content-type') ? [] : [['content-type', 'application/json'] as [string, string]]),
  ]);

/** The whole body so far. An interceptor may have put an object in its place. */
const textOf = (event: Event): string => {
  if (event.type === HttpEventType.Sent || event.type === HttpEventType.ResponseHeader) {
    // Splicing a second body onto the first would lose or repeat events.
    throw new TransportConnectionError('An interceptor sent the request again in the middle of its stream');
  }
  if (event.type === HttpEventType.DownloadProgress) return event.partialText ?? '';
  if (event.type !== HttpEventType.Response || event.body == null) return '';
  return typeof event.body === 'string' ? event.body : JSON.stringify(event.body);
};

const bodyOf = (events$: Observable<Event>): Observable<Uint8Array> => {
  const encoder = new TextEncoder();
  let read = 0;
  return events$.pipe(
    map(textOf),
    filter((text) => text.length > read),
    map((text) => encoder.encode(text.slice(read, (read = text.length)))),
  );
};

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
  const events$ = source.pipe(
    catchError(recover),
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
