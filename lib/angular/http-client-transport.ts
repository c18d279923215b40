import {
  HttpClient,
  HttpEventType,
  HttpHandler,
  HttpHeaders,
  type HttpContext,
  type HttpEvent,
} from '@angular/common/http';
import { assertInInjectionContext, inject, NgZone } from '@angular/core';
import { defer, fromEvent, takeUntil, tap, type Observable } from 'rxjs';
import { isIncremental } from '../document/find-operation.js';
import type { GraphQLRequest, Transport } from '../operation/request.js';
import { isSubscription } from '../transports/split.js';
import type { HttpCall } from '../transports/http/request/encode.js';
import { transportOver } from '../transports/http/http-transport.js';
import type { HttpOptions } from '../transports/http/options.js';
import { toReply } from './to-reply.js';
import { keepOutOfZone } from './zone.js';

export interface HttpClientTransportOptions extends HttpOptions {
  /** Gives the `HttpContext` that interceptors see, anew for each attempt. Default: an empty one. */
  readonly context?: (request: GraphQLRequest) => HttpContext;
}

/**
 * A client with the same interceptors and backend, whose requests hold no pending task. Angular has no public switch
 * for that, so this shadows the handler's own flag; were the flag renamed, the requests would merely hold one again.
 */
const withoutPendingTasks = (handler: HttpHandler): HttpClient =>
  new HttpClient(Object.create(handler, { contributeToStability: { value: false } }) as HttpHandler);

/**
 * Like `httpTransport`, but sends through `HttpClient`, so that interceptors and `HttpTestingController` apply and
 * `onUploadProgress` is called. It needs an injection context. `HttpClient` keeps all of a streamed body in memory, so
 * `split` long subscriptions off to another transport.
 *
 * @example
 * provideGraphQL(() => ({ transport: httpClientTransport({ url: '/graphql' }) }));
 */
export function httpClientTransport({ context, ...options }: HttpClientTransportOptions): Transport {
  assertInInjectionContext(httpClientTransport);
  const zone = inject(NgZone);
  const client = inject(HttpClient);
  const subscriptionClient = withoutPendingTasks(inject(HttpHandler));

  const events$ = (request: GraphQLRequest, { method, url, headers, body }: HttpCall): Observable<HttpEvent<unknown>> =>
    (isSubscription(request) ? subscriptionClient : client).request(method, url, {
      body,
      headers: new HttpHeaders(headers),
      context: context?.(request),
      observe: 'events',
      // The one type whose body can be read before its end.
      responseType: 'text',
      reportProgress: isSubscription(request) || isIncremental(request) || !!request.onUploadProgress,
      withCredentials: options.credentials === 'include',
      ...(options.credentials === 'omit' && { credentials: 'omit' }),
      ...(request.kind !== 'query' && { transferCache: false }),
    });

  return transportOver(
    options,
    (request) => (call, signal) =>
      defer(() => events$(request, call)).pipe(
        keepOutOfZone(zone),
        tap((event) => {
          if (event.type !== HttpEventType.UploadProgress) return;
          request.onUploadProgress?.({ loaded: event.loaded, total: event.total });
        }),
        takeUntil(fromEvent(signal, 'abort')),
        toReply(),
      ),
  );
}
