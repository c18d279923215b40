import {
  catchError,
  firstValueFrom,
  forkJoin,
  fromEvent,
  map,
  NEVER,
  switchMap,
  takeUntil,
  type Observable,
} from 'rxjs';
import { TransportError } from '../../errors/classes.js';
import { mergeHeaders, resolveHeaders$ } from '../../operation/headers.js';
import { resolve$ } from '../../support/lazy.js';
import type { HeadersOption } from '../../operation/request.js';
import type { Fetch } from '../../platform/fetch.js';
import type { AppSyncAuth, AuthRequest } from './auth.js';

/** The headers of the imaginary POST that stands for a connection or a subscription. */
const REALTIME_HEADERS = {
  accept: 'application/json, text/javascript',
  'content-encoding': 'amz-1.0',
  'content-type': 'application/json; charset=UTF-8',
};

/** Asks `auth` once. A failure looks the same over HTTP and over the socket, and is retryable only if it says so. */
const credentials$ = (auth: AppSyncAuth, request: AuthRequest): Observable<Record<string, string>> =>
  resolve$(() => auth(request), 'auth').pipe(
    catchError((cause: unknown) => {
      const { message = String(cause), retryable = false } = Object(cause) as Partial<TransportError>;
      throw new TransportError(`Cannot authorise the AppSync request: ${message}`, { cause, retryable });
    }),
  );

/** The authorization object of a connection or a subscription. It also carries custom headers to the resolvers. */
export const authorization$ = (
  auth: AppSyncAuth,
  url: string,
  body: string,
  custom: HeadersOption[],
): Observable<Record<string, string>> =>
  forkJoin([credentials$(auth, { url, headers: REALTIME_HEADERS, body }), ...custom.map(resolveHeaders$)]).pipe(
    map(([credentials, ...layers]) => {
      const overridden = Object.fromEntries(Object.keys(credentials).map((name) => [name.toLowerCase(), undefined]));
      return mergeHeaders(...layers, overridden, credentials, { host: new URL(url).host });
    }),
  );

/** A `fetch` that authorises each request, as it is about to be sent. */
export const authorizedFetch =
  (auth: AppSyncAuth, fetch: Fetch): Fetch =>
  async (url, init) => {
    const headers = init.headers as Record<string, string>;
    const signed = mergeHeaders({ 'content-type': headers['content-type'] });
    const credentials = await firstValueFrom(
      credentials$(auth, { url, headers: signed, body: init.body as string }).pipe(
        switchMap(resolveHeaders$),
        takeUntil(init.signal ? fromEvent(init.signal, 'abort') : NEVER),
      ),
    );
    return fetch(url, { ...init, headers: mergeHeaders(headers, credentials) });
  };
