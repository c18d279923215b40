// The outermost middleware of a provided client: what ties its operations to an Angular application.
import { DestroyRef, inject, NgZone, PendingTasks } from '@angular/core';
import { catchError, defer, finalize, identity, mergeMap, of, pipe, Subject, takeUntil } from 'rxjs';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { GraphQLRequest, Middleware } from '../core/request.js';
import type { GraphQLResult } from '../core/result.js';
import { TransportClosedError } from '../errors/classes.js';
import { failWithHints$ } from '../errors/retry-hints.js';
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

function withCallbacksInZone(zone: NgZone, request: GraphQLRequest): GraphQLRequest {
  const { onStart, onStop, onUploadProgress } = request;
  return {
    ...request,
    ...(onStart && { onStart: () => zone.run(onStart) }),
    ...(onStop && { onStop: (error) => zone.run(() => onStop(error)) }),
    ...(onUploadProgress && { onUploadProgress: (progress) => zone.run(() => onUploadProgress(progress)) }),
  };
}

/** Ties operations to the zone, the stability and the lifetime of the current injection context. */
export function inApplication(): Middleware {
  const zone = inject(NgZone);
  const tasks = inject(PendingTasks);
  const destroyed$ = new Subject<void>();
  let isDestroyed = false;
  inject(DestroyRef).onDestroy(() => {
    isDestroyed = true;
    destroyed$.next();
  });

  /** Applies to an operation, and to the wait before its retry, whose timer must not run inside the zone either. */
  function tie<T>(request: GraphQLRequest, isLast: (value: T) => boolean = () => false): MonoTypeOperatorFunction<T> {
    const stability = isSubscription(request) ? identity : holdTask(tasks, isLast);
    return pipe(takeUntil(destroyed$), deliverInZone(zone), stability);
  }

  return (next) => (request) =>
    defer(() => {
      // An error, since completing would send `repeat()` into an endless loop.
      if (isDestroyed) throw new TransportClosedError('The injector that provides the GraphQL client was destroyed');
      return defer(() => next(withCallbacksInZone(zone, request))).pipe(
        catchError((error: unknown) => failWithHints$(error, { aroundWait: tie(request) })),
        tie<GraphQLResult>(request, (result) => !result.hasNext),
      );
    });
}
