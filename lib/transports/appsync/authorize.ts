import { firstValueFrom, forkJoin, fromEvent, map, NEVER, switchMap, takeUntil, type Observable } from 'rxjs';
import { mergeHeaders, resolveHeaders$ } from '../../operation/headers.js';
import type { HeadersOption } from '../../operation/request.js';
import type { Fetch } from '../../platform/fetch.js';
import { resolve$ } from '../../support/lazy.js';
import type { AppSyncAuth, AuthRequest } from './auth.js';
import { isVpcEndpoint } from './endpoints.js';

/** The headers of the imaginary POST that stands for a connection or a subscription. */
const REALTIME_HEADERS = {
  accept: 'application/json, text/javascript',
  'content-encoding': 'amz-1.0',
  'content-type': 'application/json; charset=UTF-8',
};

const credentials$ = (auth: AppSyncAuth, request: AuthRequest): Observable<Record<string, string>> =>
  resolve$(() => auth(request), 'auth');

/** The API's own URL. A VPC endpoint serves many APIs, and a header names the one that is meant. */
function apiUrlOf(url: string, headers: Record<string, string>): URL {
  const apiUrl = new URL(url);
  if (isVpcEndpoint(url)) apiUrl.host = headers['x-appsync-domain'] ?? headers.host ?? apiUrl.host;
  return apiUrl;
}

/** The authorization object of a connection or a subscription. It also carries custom headers to the resolvers. */
export const authorization$ = (
  auth: AppSyncAuth,
  url: string,
  body: string,
  custom: HeadersOption[],
): Observable<Record<string, string>> =>
  forkJoin(custom.map(resolveHeaders$)).pipe(
    switchMap((layers) => {
      const headers = mergeHeaders(...layers);
      const { href, host } = apiUrlOf(url, headers);
      return credentials$(auth, { url: href, headers: REALTIME_HEADERS, body }).pipe(
        map((credentials) => {
          // AppSync wants `Authorization` with its capital, so a custom header in lower case must give way by name.
          const overridden = Object.fromEntries(
            Object.keys(credentials).map((name) => [name.toLowerCase(), undefined]),
          );
          return mergeHeaders(headers, overridden, credentials, { host });
        }),
      );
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
