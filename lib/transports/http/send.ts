import { catchError, defer, map, Observable } from 'rxjs';
import { defaultFetch } from '#fetch';
import { diagnose } from '#diagnose';
import { TransportConnectionError } from '../../errors/classes.js';
import type { HttpCall } from './request/encode.js';
import type { HttpTransportOptions, ResponseHead } from './options.js';

/** A response whose body is still to be read, once. */
export interface HttpReply extends ResponseHead {
  readonly body$: Observable<Uint8Array>;
}

/** Sends a request, emits the reply when its headers are in, and completes. The signal ends request and body alike. */
export type Send = (call: HttpCall, signal: AbortSignal) => Observable<HttpReply>;

const connectionError = (problem: string, cause: unknown): TransportConnectionError => {
  const { reason, retryable } = diagnose(cause);
  return new TransportConnectionError(`${problem}: ${reason}`, { cause, retryable });
};

/** Reads with `getReader()`, since Safari cannot iterate a body. */
const readBody$ = ({ body }: Response): Observable<Uint8Array> =>
  new Observable((subscriber) => {
    const reader = body?.getReader();
    const pump = async (): Promise<void> => {
      while (reader && !subscriber.closed) {
        const { done, value } = await reader.read();
        if (done) break;
        subscriber.next(value);
      }
      subscriber.complete();
    };
    pump().catch((cause: unknown) => subscriber.error(connectionError('The connection was lost', cause)));
    return () => void reader?.cancel().catch(() => undefined);
  });

export const sendWithFetch =
  ({ fetch = defaultFetch, credentials }: HttpTransportOptions): Send =>
  ({ url, ...init }, signal) =>
    defer(() => fetch(url, { ...init, credentials, signal })).pipe(
      catchError((cause: unknown) => {
        // A custom `fetch` may know better, as one that signs does when it has no credentials.
        throw 'retryable' in Object(cause) ? cause : connectionError('The request failed', cause);
      }),
      map((response) => ({ status: response.status, headers: response.headers, body$: readBody$(response) })),
    );
