import { DestroyRef, inject, NgZone, PendingTasks } from '@angular/core';
import { catchError, defer, finalize, identity, mergeMap, Observable, of, pipe, Subject, takeUntil } from 'rxjs';
import type { MonoTypeOperatorFunction } from 'rxjs';
import { TransportClosedError } from '../errors/classes.js';
import type { GraphQLRequest, Middleware } from '../operation/request.js';
import { isObject, type GraphQLResult } from '../operation/result.js';
import { retryWaits } from '../errors/retry-hints.js';
import { isSubscription } from '../transports/split.js';
import { deliverInZone } from './zone.js';

/** Holds a pending task until the source ends, or a value that `isLast` has been delivered. */
const holdTask =
  <T>(tasks: PendingTasks, isLast: (value: T) => boolean): MonoTypeOperatorFunction<T> =>
  (source) =>
    defer(() => {
      const release = tasks.add();
      return source.pipe(
        mergeMap((value) => (isLast(value) ? of(value).pipe(finalize(release)) : of(value))),
        finalize(release),
      );
    });

/** The error names its wait only while it is being delivered, since one socket's error may reach other clients too. */
const failWithWait$ = (error: unknown, wait: MonoTypeOperatorFunction<unknown>): Observable<never> =>
  new Observable((subscriber) => {
    if (isObject(error)) retryWaits.set(error, wait);
    subscriber.error(error);
    retryWaits.delete(error as object);
  });

/** Ties operations to the zone, the stability and the lifetime of the current injection context. */
export function inApplication(): Middleware {
  const zone = inject(NgZone);
  const tasks = inject(PendingTasks);
  const destroyed$ = new Subject<void>();
  let destroyed = false;
  inject(DestroyRef).onDestroy(() => {
    destroyed = true;
    destroyed$.next();
  });

  /** Applies to an operation, and to the wait before its retry. */
  const attach = <T>(
    request: GraphQLRequest,
    isLast: (value: T) => boolean = () => false,
  ): MonoTypeOperatorFunction<T> =>
    pipe(takeUntil(destroyed$), deliverInZone(zone), isSubscription(request) ? identity : holdTask(tasks, isLast));

  const withCallbacksInZone = ({ onStart, onUploadProgress, ...request }: GraphQLRequest): GraphQLRequest => ({
    ...request,
    ...(onStart && { onStart: () => zone.run(onStart) }),
    ...(onUploadProgress && { onUploadProgress: (progress) => zone.run(() => onUploadProgress(progress)) }),
  });

  return (next) => (request) =>
    defer(() => {
      // An error, since completing would send `repeat()` into an endless loop.
      if (destroyed) throw new TransportClosedError('The injector that provides the GraphQL client was destroyed');
      return defer(() => next(withCallbacksInZone(request))).pipe(
        catchError((error: unknown) => failWithWait$(error, attach(request))),
        attach<GraphQLResult>(request, (result) => !result.hasNext),
      );
    });
}
