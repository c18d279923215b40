import { map, mergeMap, type Observable } from 'rxjs';
import { mergeHeaders, resolveHeaders$ } from '../../core/headers.js';
import type { GraphQLRequest, HeaderMap, Transport } from '../../core/request.js';
import type { HttpCall, Send } from './call.js';
import { exchange$ } from './exchange.js';
import { HttpAttempt } from './http-attempt.js';
import { checkHttpOptions, type HttpOptions, type HttpTransportOptions } from './options.js';
import { negotiation } from './request/accept.js';
import { encodeRequest, headersOf$ } from './request/encode.js';
import { sendWithFetch } from './send.js';

/** Gives the headers that authorise a call, for credentials that depend on it, as a signature does. */
export type Authorize = (call: HttpCall) => Observable<HeaderMap>;

/** Reads the credentials and encodes the request. It emits nothing if `withSharing` finds the same request running. */
function prepare$(
  options: HttpOptions,
  request: GraphQLRequest,
  accept: string,
  authorize?: Authorize,
): Observable<HttpCall> {
  const { baseUrl, headersGate } = request;
  const context = { baseUrl, mustStream: request.kind === 'subscription' };
  const encode = (headers: HeaderMap): HttpCall =>
    Object.assign(encodeRequest(request, accept, headers, options), context);
  const headers$ = headersOf$(options, request);
  if (!authorize) return (headersGate ? headers$.pipe(headersGate) : headers$).pipe(map(encode));

  // A signature covers the body, so the call that is sent must be the very one that was authorised.
  let unsigned: HttpCall;
  const signed$ = headers$.pipe(
    mergeMap((headers) => {
      unsigned = encode(headers);
      return authorize(unsigned).pipe(mergeMap(resolveHeaders$));
    }),
    map((credentials): HeaderMap => ({ ...unsigned.headers, ...credentials })),
  );
  return (headersGate ? signed$.pipe(headersGate) : signed$).pipe(
    map((headers) => ({ ...unsigned, headers: mergeHeaders(headers) })),
  );
}

/** GraphQL over HTTP, through whatever sends the requests. */
export function transportOver(
  options: HttpOptions,
  senderFor: (request: GraphQLRequest) => Send,
  authorize?: Authorize,
): Transport {
  checkHttpOptions(options);
  const accepts = negotiation(options.accept);
  return (request) =>
    HttpAttempt.run$(options, request, (attempt) =>
      prepare$(options, request, accepts.acceptFor(request), authorize).pipe(
        attempt.preparing(),
        mergeMap((call) => exchange$({ request, attempt, accepts, send: senderFor(request) }, call)),
      ),
    );
}

/**
 * Runs queries, mutations and subscriptions over HTTP. The server chooses between JSON, multipart and server-sent events.
 *
 * @example
 * createClient({ transport: httpTransport({ url, headers: () => ({ authorization: `Bearer ${token}` }) }) });
 */
export const httpTransport = (options: HttpTransportOptions): Transport =>
  transportOver(options, () => sendWithFetch(options));
