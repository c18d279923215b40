import { map, type Observable } from 'rxjs';
import { protocolError } from '../../../errors/old-failure.js';
import type { GraphQLRequest } from '../../../operation/request.js';
import { requireResult } from '../../old-require-result.js';
import { hasNoData, type GraphQLResult } from '../../../operation/result.js';
import type { Deadlines } from '../deadlines.js';
import { parseEventStream } from '../streams/event-stream/parse-event-stream.js';
import { parseMultipart } from '../streams/multipart/parse-multipart.js';
import type { HttpReply } from '../send.js';
import type { DecodeOptions } from '../streams/stage.js';
import { isResponse, isValueStatus, mediaTypeOf, readJson$ } from './whole-body.js';

/** Lenient, since one server's header is not a valid media type. RFC 2046 has no default; GraphQL servers use `-`. */
const boundaryOf = (headers: Headers): string => {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;,]+))/i.exec(headers.get('content-type') ?? '') ?? [];
  return quoted ?? bare ?? '-';
};

/** A server with no HTTP subscriptions runs one like a query, and answers with a null that looks like an event. */
const isPhantomEvent = (result: GraphQLResult): boolean => !result.errors?.length && hasNoData(result);

/** Decodes a response as its media type says: multipart, server-sent events or JSON. */
export const decodeReply = (
  reply: HttpReply,
  request: GraphQLRequest,
  options: DecodeOptions,
  { timeout, onHeartbeat }: Deadlines,
): Observable<GraphQLResult> => {
  const type = mediaTypeOf(reply);
  // An event stream opens with a comment even if no other will follow, so the first promises nothing.
  let toSkip = +(type === 'text/event-stream');
  const streamOptions = {
    ...options,
    onHeartbeat: () => {
      if (toSkip-- <= 0) onHeartbeat();
    },
  };
  const parseStream =
    type === 'multipart/mixed'
      ? parseMultipart(boundaryOf(reply.headers), streamOptions)
      : type === 'text/event-stream' && parseEventStream(streamOptions);

  const isSubscription = request.kind === 'subscription';
  // Plain JSON in answer to a subscription is a refusal, and no start.
  if (reply.status < 300 && (parseStream || !isSubscription)) request.onStart?.();
  if (parseStream && isValueStatus(reply.status)) return reply.body$.pipe(parseStream, requireResult(request));

  return readJson$({ ...reply, body$: reply.body$.pipe(timeout()) }, options, 'a GraphQL result', isResponse).pipe(
    map((body) => {
      const result = body as GraphQLResult;
      if (isSubscription && isPhantomEvent(result)) {
        throw protocolError('The server has no subscriptions over HTTP; try webSocketTransport', JSON.stringify(body));
      }
      return result;
    }),
  );
};
