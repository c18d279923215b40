import { identity, map, mergeMap, pipe, type Observable } from 'rxjs';
import { mergeHeaders, resolveHeaders$ } from '../../core/headers.js';
import type { GraphQLRequest, HeaderMap, Transport } from '../../core/request.js';
import { sendingOrder, type SendingOrder } from '../../core/sending-order.js';
import { whileOwned } from '../../errors/user-changed.js';
import { exchange$ } from './exchange.js';
import { HttpAttempt } from './http-attempt.js';
import { checkHttpOptions, type HttpOptions, type HttpTransportOptions } from './options.js';
import { negotiation } from './request/accept.js';
import { encodeRequest, headersOf$ } from './request/encode.js';
import { sendWithFetch, type HttpCall, type Send } from './send.js';

/** Gives the headers that authorise a call, for credentials that depend on it, as a signature does. */
export type Authorize = (call: HttpCall) => Observable<HeaderMap>;

/**
 * Reads the credentials, waits for the request's turn, and encodes it. It emits nothing if `withSharing` finds the same
 * request running.
 */
function prepare$(
  options: HttpOptions,
  request: GraphQLRequest,
  accept: string,
  inOrder: SendingOrder,
  authorize?: Authorize,
): Observable<HttpCall> {
  const context = { baseUrl: request.baseUrl, mustStream: request.kind === 'subscription' };
  const encode = (headers: HeaderMap): HttpCall =>
    Object.assign(encodeRequest(request, accept, headers, options), context);
  const whenDue = pipe(inOrder<HeaderMap>(request), whileOwned(request), request.headersGate ?? identity);
  const headers$ = headersOf$(options, request);
  if (!authorize) return headers$.pipe(whenDue, map(encode));

  // A signature covers the body, so the call that is sent must be the very one that was authorised.
  let unsigned: HttpCall;
  return headers$.pipe(
    mergeMap((headers) => {
      unsigned = encode(headers);
      return authorize(unsigned).pipe(mergeMap(resolveHeaders$));
    }),
    map((credentials): HeaderMap => ({ ...unsigned.headers, ...credentials })),
    whenDue,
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
  const inOrder = sendingOrder();
  return (request) =>
    HttpAttempt.run$(options, request, (attempt) =>
      prepare$(options, request, accepts.acceptFor(request), inOrder, authorize).pipe(
        attempt.deadlines.timeout(),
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
