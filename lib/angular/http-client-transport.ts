import {
  HttpClient,
  HttpErrorResponse,
  HttpEventType,
  HttpHandler,
  HttpHeaders,
  type HttpContext,
  type HttpEvent,
} from '@angular/common/http';
import { assertInInjectionContext, inject, NgZone } from '@angular/core';
import { defer, fromEvent, takeUntil, tap, type Observable } from 'rxjs';
import { callUser, markAsUsers } from '../core/callbacks.js';
import { isIncremental, isLongLived } from '../core/document.js';
import type { GraphQLRequest, Transport } from '../core/request.js';
import { whileOwned } from '../errors/user-changed.js';
import { transportOver } from '../transports/http/http-transport.js';
import type { HttpOptions } from '../transports/http/options.js';
import type { HttpCall, Send } from '../transports/http/send.js';
import { isSubscription } from '../transports/split.js';
import { toReply } from './to-reply.js';
import { keepOutOfZone } from './zone.js';

export interface HttpClientTransportOptions extends HttpOptions {
  /** Gives the `HttpContext` that interceptors see, anew for each attempt. Default: an empty one. */
  readonly context?: (request: GraphQLRequest) => HttpContext;
}

/**
 * `HttpClient` holds a pending task until a response ends, so an open subscription would keep the application from
 * becoming stable. Angular 19 to 22 have no public way around that: `HttpBackend` holds no task, but skips the
 * interceptors. So this shadows the handler's private flag. If that is renamed, subscriptions still work, and hold a task.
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

  const events$ = (
    request: GraphQLRequest,
    { method, url, headers, body }: HttpCall,
    httpContext?: HttpContext,
  ): Observable<HttpEvent<unknown>> =>
    (isSubscription(request) ? subscriptionClient : client).request(method, url, {
      body,
      headers: new HttpHeaders(headers),
      context: httpContext,
      observe: 'events',
      // Only a text body can be read before its end.
      responseType: 'text',
      reportProgress: isLongLived(request) || isIncremental(request) || !!request.onUploadProgress,
      withCredentials: options.credentials === 'include',
      ...(options.credentials === 'omit' && { credentials: 'omit' }),
      // Angular's transfer cache cannot tell users apart.
      ...((request.kind !== 'query' || request.hydrate === false || request.owner) && { transferCache: false }),
    });

  // `HttpClient` reads a body as fast as it comes, so this sender cannot follow `pause$`.
  const senderFor = (request: GraphQLRequest): Send => {
    const httpContext = callUser(() => context?.(request));
    return (call, signal) =>
      defer(() => events$(request, call, httpContext)).pipe(
        // Any other error comes from an interceptor.
        tap({ error: (error: unknown) => error instanceof HttpErrorResponse || markAsUsers(error) }),
        // An interceptor may hold the request while it waits for a token, which could be the next user's.
        whileOwned(request),
        keepOutOfZone(zone),
        tap((event) => {
          if (event.type !== HttpEventType.UploadProgress) return;
          request.onUploadProgress?.({ loaded: event.loaded, total: event.total });
        }),
        takeUntil(fromEvent(signal, 'abort')),
        toReply(),
      );
  };

  return transportOver(options, senderFor);
}
