import type { Transport } from '../../operation/request.js';
import { transportOver } from './http-transport.js';
import type { HttpTransportOptions } from './options.js';
import { sendWithFetch, type Send } from './send.js';

/**
 * Like `httpTransport`, but asks for server-sent events alone, for every kind of operation. A graphql-sse server
 * refuses any other `Accept` header.
 */
export function sseTransport(options: Omit<HttpTransportOptions, 'accept'>): Transport {
  const send = sendWithFetch(options);
  const askForEvents: Send = (call, signal) =>
    send({ ...call, headers: { ...call.headers, accept: 'text/event-stream' } }, signal);
  return transportOver(options, () => askForEvents);
}
