// An error from `context` or an interceptor must reach the subscriber unchanged. The HTTP transport would take a
// `TransportError` of theirs for its own, and pass on a copy with the endpoint added. So it travels in a wrapper.
import { HttpErrorResponse, HttpEventType, type HttpEvent } from '@angular/common/http';
import { catchError, defer, tap, throwError, type MonoTypeOperatorFunction } from 'rxjs';
import type { GraphQLRequest } from '../core/request.js';
import { neverStarted } from '../errors/attempt.js';
import { TransportError } from '../errors/classes.js';

export class UsersError extends Error {
  constructor(readonly original: unknown) {
    super();
  }
}

export const wrapInterceptorErrors =
  ({ kind }: GraphQLRequest): MonoTypeOperatorFunction<HttpEvent<unknown>> =>
  (events$) =>
    defer(() => {
      let hasResponse = false;
      return events$.pipe(
        tap(({ type }) => (hasResponse ||= type === HttpEventType.ResponseHeader)),
        catchError((error: unknown) => {
          // An interceptor may fail after the mutation has left, so the transport must be able to forbid a retry.
          const wouldRepeatMutation = kind === 'mutation' && error instanceof TransportError && error.retryable;
          if (error instanceof HttpErrorResponse || wouldRepeatMutation) return throwError(() => error);
          return throwError(() => new UsersError(hasResponse ? error : neverStarted(error)));
        }),
      );
    });

export const unwrapUsersError = <T>(): MonoTypeOperatorFunction<T> =>
  catchError((error: unknown) => throwError(() => (error instanceof UsersError ? error.original : error)));
