import { extractFiles } from '../../../operation/variables.js';
import { mergeHeaders } from '../../../operation/headers.js';
import { isIncremental } from '../../../document/find-operation.js';
import { paramsOf, type GraphQLRequest, type HeaderMap, type RequestParams } from '../../../operation/request.js';
import type { HttpOptions } from '../options.js';
import { uploadBody } from './upload.js';

/** An HTTP request, ready to send. */
export interface HttpCall {
  readonly url: string;
  readonly method: 'GET' | 'POST';
  readonly headers: Record<string, string>;
  readonly body?: string | Blob;
}

export const ACCEPT_JSON = 'application/graphql-response+json,application/json;q=0.9';

const ACCEPT_INCREMENTAL = `multipart/mixed;incrementalSpec=v0.2,multipart/mixed;deferSpec=20220824,${ACCEPT_JSON}`;

/** Servers match this header in fragile ways: the order, the weights and the lack of quotes all matter. */
const ACCEPT_SUBSCRIPTION =
  'multipart/mixed;boundary=graphql;subscriptionSpec=1.0,text/event-stream;q=0.9,application/graphql-response+json;q=0.8,application/json;q=0.7';

const MAX_URL_LENGTH = 2047;

export const httpParams = (request: GraphQLRequest): RequestParams => ({
  ...paramsOf(request),
  ...(request.omitQuery && { query: undefined }),
});

/** A POST of JSON text. */
export const postJson = (url: string, accept: string, headers: HeaderMap, body: string): HttpCall => ({
  url,
  method: 'POST',
  headers: mergeHeaders({ accept, 'content-type': 'application/json' }, headers),
  body,
});

/** Encodes a request as a JSON POST, a GET or an upload. */
export const encodeRequest = (request: GraphQLRequest, headers: HeaderMap, options: HttpOptions): HttpCall => {
  const { url, json = JSON, preflightHeader = 'apollo-require-preflight' } = options;
  const { variables, files } = extractFiles(request, json);
  const params = { ...httpParams(request), variables };
  const accept =
    request.kind === 'subscription'
      ? (options.accept ?? ACCEPT_SUBSCRIPTION)
      : isIncremental(request)
        ? ACCEPT_INCREMENTAL
        : ACCEPT_JSON;
  const guarded = (type?: string): HttpCall['headers'] =>
    mergeHeaders({ accept }, preflightHeader ? { [preflightHeader.toLowerCase()]: 'true' } : {}, headers, {
      'content-type': type,
    });

  if (files.size) {
    const body = uploadBody(json.stringify(params), files);
    return { url, method: 'POST', headers: guarded(body.type), body };
  }
  if (options.useGet && request.kind === 'query') {
    const search = new URLSearchParams();
    for (const [name, value] of Object.entries(params)) {
      if (value) search.set(name, typeof value === 'string' ? value : json.stringify(value));
    }
    const base = url.replace(/#.*/, '');
    const full = `${base}${base.includes('?') ? '&' : '?'}${search.toString()}`;
    if (full.length <= MAX_URL_LENGTH) return { url: full, method: 'GET', headers: guarded() };
  }
  return postJson(url, accept, headers, json.stringify(params));
};
