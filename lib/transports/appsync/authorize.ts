import { forkJoin, map, switchMap, tap, type Observable } from 'rxjs';
import { defineHidden, resolve$ } from '../../core/callbacks.js';
import { mergeHeaders, resolveHeaders$ } from '../../core/headers.js';
import type { HeadersOption } from '../../core/request.js';
import { isObject } from '../../core/result.js';
import type { Authorize } from '../http/http-transport.js';
import type { AppSyncAuth, AuthRequest } from './auth.js';
import { isVpcEndpoint } from './endpoints.js';

/** The headers of the imaginary POST that stands for a connection or a subscription. */
const REALTIME_HEADERS = {
  accept: 'application/json, text/javascript',
  'content-encoding': 'amz-1.0',
  'content-type': 'application/json; charset=UTF-8',
};

/** A failure of `auth` stays the same object with the same keys. Its `retryable` is `false`, unless it has one already. */
function defaultToFinal(error: unknown): void {
  if (isObject(error) && !('retryable' in error)) defineHidden(error, 'retryable', false);
}

const credentials$ = (auth: AppSyncAuth, request: AuthRequest): Observable<Record<string, string>> =>
  resolve$(() => auth(request), 'auth').pipe(tap({ error: defaultToFinal }));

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

/** Authorises an HTTP request. A signature covers its body and its media type. */
export const httpAuthorizer =
  (auth: AppSyncAuth): Authorize =>
  ({ url, headers, body }) =>
    credentials$(auth, {
      url,
      headers: mergeHeaders({ 'content-type': headers['content-type'] }),
      body: body as string,
    });
