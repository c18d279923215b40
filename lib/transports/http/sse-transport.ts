import { isLongLived } from '../../core/document.js';
import type { Transport } from '../../core/request.js';
import { split } from '../split.js';
import { transportOver } from './http-transport.js';
import type { HttpTransportOptions } from './options.js';
import { EVENT_STREAM } from './response/media-type.js';
import { sendWithFetch, type Send } from './send.js';
import { singleConnection } from './single-connection/single-connection.js';

export interface SseTransportOptions extends Omit<HttpTransportOptions, 'accept'> {
  /**
   * Carries all subscriptions and live queries with the same headers on one stream, in graphql-sse's single-connection
   * mode. Default: `false`.
   */
  readonly singleConnection?: boolean;
}

/**
 * Like `httpTransport`, but asks for server-sent events alone, for every kind of operation. A graphql-sse server
 * refuses any other `Accept` header.
 */
export function sseTransport(options: SseTransportOptions): Transport {
  const send = sendWithFetch(options);
  const askForEvents: Send = (call, signal, paused$) =>
    send({ ...call, headers: { ...call.headers, accept: EVENT_STREAM } }, signal, paused$);
  const distinct = transportOver({ ...options, accept: EVENT_STREAM }, () => askForEvents);
  return options.singleConnection ? split(isLongLived, singleConnection({ options, send }), distinct) : distinct;
}
