import { catchError, defer, race } from 'rxjs';
import type { Middleware } from '../core/request.js';
import { attemptError } from '../errors/attempt.js';
import type { TransportTimeoutError } from '../errors/classes.js';
import { deadline$ } from '../errors/deadline.js';

/**
 * Bounds the wait for a query's or mutation's first result. The transports' own deadlines stop once a socket is open or
 * a stream's headers are in.
 *
 * @param startsOnSending Whether `onStart` tells that the request has left, as on a socket. Over HTTP it comes with the
 * response, so a request may have left at any time.
 */
export const withDeadline =
  (limit: number | undefined, startsOnSending: boolean): Middleware =>
  (next) =>
  (request) => {
    const { kind } = request;
    if (kind === 'subscription') return next(request);

    return defer(() => {
      let hasLeft = !startsOnSending;
      const onStart = (): void => {
        hasLeft = true;
        request.onStart?.();
      };
      const expiry$ = deadline$({ option: 'timeout', limit, explain: (setting) => `No result within ${setting}` }).pipe(
        catchError((error: TransportTimeoutError) => {
          throw attemptError(error, { kind, hasLeft });
        }),
      );
      return race(next({ ...request, onStart }), expiry$);
    });
  };
