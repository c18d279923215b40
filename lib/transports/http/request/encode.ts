// Turns a request into an HTTP call: a POST of JSON, a GET, or an upload.
import { combineLatest, map, type Observable } from 'rxjs';
import { mergeHeaders, resolveHeaders$ } from '../../../core/headers.js';
import { paramsOf, textParams, withQueryString } from '../../../core/request.js';
import type { GraphQLRequest, HeaderMap, RequestParams } from '../../../core/request.js';
import { extractFiles } from '../../../core/variables.js';
import type { HttpOptions } from '../options.js';
import type { HttpCall } from '../send.js';
import { absintheUpload, standardUpload } from './upload.js';

const MAX_URL_LENGTH = 2047;

/** The transport's headers, and the request's on top. */
export function headersOf$(options: HttpOptions, request: GraphQLRequest): Observable<HeaderMap> {
  const shared$ = resolveHeaders$(options.headers);
  if (!request.headers) return shared$;
  return combineLatest([shared$, resolveHeaders$(request.headers)]).pipe(
    map(([shared, own]) => ({ ...shared, ...own })),
  );
}

export const httpParams = (request: GraphQLRequest): RequestParams =>
  request.omitQuery ? { ...paramsOf(request), query: undefined } : paramsOf(request);

/** A POST of JSON text. */
export const postJson = (url: string, accept: string, headers: HeaderMap, body: string): HttpCall => ({
  url,
  method: 'POST',
  headers: mergeHeaders({ accept, 'content-type': 'application/json' }, headers),
  body,
});

export function encodeRequest(
  request: GraphQLRequest,
  accept: string,
  headers: HeaderMap,
  options: HttpOptions,
): HttpCall {
  const { url, json = JSON, preflightHeader = 'apollo-require-preflight' } = options;
  const isAbsinthe = options.uploadFormat === 'absinthe';
  const { variables, files } = extractFiles(request, json, isAbsinthe ? String : undefined);
  const params = Object.assign(httpParams(request), { variables });

  // A browser sends uploads and GETs without a preflight, so CSRF guards demand a header that forces one.
  const guardedHeaders = (contentType?: string): HttpCall['headers'] => {
    const preflight = preflightHeader ? { [preflightHeader.toLowerCase()]: 'true' } : {};
    return mergeHeaders({ accept }, preflight, headers, { 'content-type': contentType });
  };

  if (files.size) {
    const body = (isAbsinthe ? absintheUpload : standardUpload)(params, files, json);
    return { url, method: 'POST', headers: guardedHeaders(body.type), body };
  }
  if (options.useGet && request.kind === 'query') {
    const fullUrl = withQueryString(url, new URLSearchParams(textParams(params, json)).toString());
    if (fullUrl.length <= MAX_URL_LENGTH) return { url: fullUrl, method: 'GET', headers: guardedHeaders() };
  }
  return postJson(url, accept, headers, json.stringify(params));
}
