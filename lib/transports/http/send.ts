import { catchError, defer, map, throwError, type Observable } from 'rxjs';
import { defaultFetch } from '#fetch';
import { markAsUsers } from '../../core/callbacks.js';
import { TransportConnectionError } from '../../errors/classes.js';
import { classifyNetwork, FINAL, networkReason, type Stage } from '../../errors/classify.js';
import { alsoSentWith } from '../../errors/redact.js';
import type { Send } from './call.js';
import type { HttpTransportOptions } from './options.js';
import { isStream } from './response/media-type.js';
import { canStream, chunks$, wholeBody$ } from './response/read-body.js';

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
  if (!('retryable' in Object(cause)))
    return throwError(() => connectionError('The request failed', cause, 'handshake'));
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
