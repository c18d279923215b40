// What the HTTP transports need of whatever carries their requests, and how `fetch` does it. Angular's `HttpClient` is
// the other sender.
import { catchError, defer, map, throwError, type BehaviorSubject, type Observable } from 'rxjs';
import { defaultFetch } from '#fetch';
import { markAsUsers } from '../../core/callbacks.js';
import { TransportConnectionError } from '../../errors/classes.js';
import { classifyNetwork, FINAL, networkReason, type Stage } from '../../errors/classify.js';
import { alsoSentWith } from '../../errors/redact.js';
import type { HttpTransportOptions, ResponseHead } from './options.js';
import { isStream } from './response/media-type.js';
import { canStream, chunks$, wholeBody$ } from './response/read-body.js';

/** An HTTP request, ready to send. */
export interface HttpCall {
  readonly url: string;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly headers: Record<string, string>;
  readonly body?: string | Blob;
  /** What a relative `url` is resolved against, where no page does that. */
  readonly baseUrl?: string;
  /** Whether the response is useless unless it can be read before its end. */
  readonly mustStream?: boolean;
}

/** A response whose body is still to be read, once. */
export interface HttpReply extends ResponseHead {
  readonly body$: Observable<Uint8Array>;
  /** Where the response came from, if a redirect was followed. */
  readonly redirectedTo?: string;
  /** The credentials that the platform sent on top of the call's. */
  readonly alsoSent?: unknown;
}

/**
 * Sends a request, emits the reply when its headers are in, and completes. The signal ends request and body alike.
 * While `paused$` is true, a sender that can leaves a streamed body unread.
 */
export type Send = (call: HttpCall, signal: AbortSignal, paused$?: BehaviorSubject<boolean>) => Observable<HttpReply>;

const connectionError = (problem: string, cause: unknown, stage: Stage): TransportConnectionError =>
  new TransportConnectionError(`${problem}: ${networkReason(cause)}`, { cause, ...classifyNetwork(cause, stage) });

const cannotStream = (): TransportConnectionError =>
  new TransportConnectionError('This fetch cannot stream a response; pass one that can, or use webSocketTransport', {
    ...FINAL,
    needsSocket: true,
  });

/** React Native's `fetch` is built on XMLHttpRequest and resolves at a response's end, so a subscription would hang. */
const globalFetchCanStream = (): boolean => typeof Response !== 'function' || 'body' in Response.prototype;

const lost = (cause: unknown): unknown => connectionError('The connection was lost', cause, 'working');

/** A custom `fetch` may say by itself whether its error is retryable, as one that signs requests does. */
function failed$(cause: unknown): Observable<never> {
  if (!('retryable' in Object(cause))) {
    return throwError(() => connectionError('The request failed', cause, 'handshake'));
  }
  // Our own `fetch` for Node throws connection errors, which still need the endpoint.
  return throwError(() => (cause instanceof TransportConnectionError ? cause : markAsUsers(cause)));
}

export const sendWithFetch =
  ({ fetch = defaultFetch, credentials }: HttpTransportOptions): Send =>
  ({ url, baseUrl, mustStream, method, headers, body }, signal, paused$) =>
    defer(() => {
      if (mustStream && fetch === defaultFetch && !globalFetchCanStream()) throw cannotStream();
      return fetch(baseUrl ? new URL(url, baseUrl).href : url, { method, headers, body, credentials, signal });
    }).pipe(
      catchError(failed$),
      map((response) => ({
        status: response.status,
        headers: response.headers,
        redirectedTo: response.redirected ? response.url : undefined,
        alsoSent: alsoSentWith(response),
        body$: canStream(response)
          ? chunks$(response, lost, paused$ && isStream(response) ? paused$ : undefined)
          : wholeBody$(response, lost, mustStream ? cannotStream : undefined),
      })),
    );
