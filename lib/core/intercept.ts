// `resumable` and `liveState` call the user's code, which makes requests, and get nothing back but an Observable. Their
// signatures are released, so they have no way to reach those requests. So this module holds their middleware for the
// length of that one synchronous call, and the client puts it in front of each operation that is made meanwhile.
import type { Middleware } from './request.js';

let interceptors: readonly Middleware[] = [];

/** The middleware for an operation that is being made right now. The first is outermost. */
export const currentInterceptors = (): readonly Middleware[] => interceptors;

/** Calls `build`. Each operation that it makes, of any client, will go through `middleware`. */
export function intercepting<T>(middleware: Middleware, build: () => T): T {
  const outer = interceptors;
  interceptors = [...outer, middleware];
  try {
    return build();
  } finally {
    interceptors = outer;
  }
}
