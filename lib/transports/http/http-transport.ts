import { map } from 'rxjs';
import type { GraphQLRequest, Transport } from '../../operation/request.js';
import { decodeReply } from './response/decode.js';
import { encodeRequest } from './request/encode.js';
import { checkOptions, exchange, headersOf$ } from './exchange.js';
import type { HttpOptions, HttpTransportOptions } from './options.js';
import { sendWithFetch, type Send } from './send.js';

/** GraphQL over HTTP, through whatever sends the requests. */
export function transportOver(options: HttpOptions, senderFor: (request: GraphQLRequest) => Send): Transport {
  checkOptions(options);
  return (request) =>
    exchange(
      options,
      senderFor(request),
      request.kind,
      headersOf$(options, request).pipe(map((headers) => encodeRequest(request, headers, options))),
      (reply, deadlines, decoding) => decodeReply(reply, request, decoding, deadlines),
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
