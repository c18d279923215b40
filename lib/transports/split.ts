import { defer } from 'rxjs';
import type { GraphQLRequest, Transport } from '../core/request.js';

/** Whether a request is a subscription: the usual test for `split`. */
export const isSubscription = (request: GraphQLRequest): boolean => request.kind === 'subscription';

/**
 * Sends each request to one of two transports.
 *
 * @example
 * split(isSubscription, webSocketTransport({ url: socketUrl }), httpTransport({ url }));
 */
export const split =
  (test: (request: GraphQLRequest) => boolean, whenTrue: Transport, whenFalse: Transport): Transport =>
  (request) =>
    defer(() => (test(request) ? whenTrue : whenFalse)(request));
