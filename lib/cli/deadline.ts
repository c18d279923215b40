import { throwError, timeout } from 'rxjs';
import { TransportTimeoutError } from '../errors/classes.js';
import { afterSending, endpointOf } from '../errors/old-failure.js';
import { isOn } from '../support/limits.js';
import type { Middleware } from '../operation/request.js';
import { isSubscription } from '../transports/split.js';

/** Bounds the wait for a query's or mutation's first result. Over a socket or an event stream nothing else does. */
export const withDeadline =
  (limit: number | undefined, url: string): Middleware =>
  (next) =>
  (request) => {
    if (!isOn(limit) || isSubscription(request)) return next(request);
    const expired = (): unknown =>
      afterSending(new TransportTimeoutError(`No result within --timeout (${limit} ms) (${endpointOf(url)})`), request);
    return next(request).pipe(timeout({ first: limit, with: () => throwError(expired) }));
  };
