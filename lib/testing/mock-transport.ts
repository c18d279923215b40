import { defer, isObservable, type Observable } from 'rxjs';
import type { GraphQLRequest, Transport } from '../core/request.js';
import type { GraphQLResult } from '../core/result.js';

export interface MockTransportOptions {
  /** Calls the request's `onStart` as each attempt begins. With `false`, that is left to you. Default: `true`. */
  readonly autoStart?: boolean;
}

export type MockTransport = Transport & {
  /** The request of each attempt so far, oldest first. */
  readonly requests: readonly GraphQLRequest[];
};

/**
 * A transport whose answers you write. It adds no delay and no promise, so it runs in a `TestScheduler`'s virtual time.
 *
 * @param respond Called for each attempt, retries included. `index` counts them from 0.
 *
 * @example
 * const transport = mockTransport(() => cold('-a|', { a: { data: { hello: 'world' } } }));
 */
export function mockTransport(
  respond: (request: GraphQLRequest, index: number) => Observable<GraphQLResult<unknown>>,
  { autoStart = true }: MockTransportOptions = {},
): MockTransport {
  if (typeof respond !== 'function') throw new TypeError('mockTransport takes a function: (request) => Observable');
  const requests: GraphQLRequest[] = [];
  const transport: Transport = (request) =>
    defer(() => {
      const index = requests.push(request) - 1;
      const results$ = respond(request, index);
      if (!isObservable(results$)) {
        const name = request.operationName ?? '(anonymous)';
        throw new TypeError(`mockTransport got no Observable for request ${index}, the ${request.kind} ${name}`);
      }
      if (autoStart) request.onStart?.();
      return results$ as Observable<GraphQLResult>;
    });
  return Object.assign(transport, { requests });
}
