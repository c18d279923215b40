// A render waits for every query and for its retries, which by default never end. This bounds both.
import { inject, NgZone } from '@angular/core';
import { catchError, connect, defer, filter, race, takeUntil, throwError, timeout } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { UserSource } from '../../client/user.js';
import { isOn } from '../../core/options.js';
import type { GraphQLRequest, Middleware } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { amend, attemptError } from '../../errors/attempt.js';
import type { TransportError } from '../../errors/classes.js';
import { deadline$, now } from '../../errors/deadline.js';
import { failWithHints$ } from '../../errors/retry-hints.js';
import { keepOutOfZone } from '../zone.js';

/** Fails an operation that has no final result within the limit. */
function answerWithin(limit: number, { kind }: GraphQLRequest): MonoTypeOperatorFunction<GraphQLResult> {
  const explain = (setting: string): string => `The server render got no answer within withHydration's ${setting}`;
  const expiry$ = deadline$({ option: 'timeout', limit, explain }).pipe(
    catchError((error: TransportError) => throwError(() => attemptError(error, { kind, hasLeft: true }))),
  );
  return connect((results$) => {
    const answered$ = results$.pipe(filter(({ hasNext }) => !hasNext));
    return results$.pipe(takeUntil(expiry$.pipe(takeUntil(answered$))));
  });
}

/** Fails with an error whose retry must begin before `time`. Otherwise the wait ends with that same error. */
function failUntil$(error: unknown, time: number): Observable<never> {
  // A further `retryWithBackoff` may follow the one that gives up, so the error carries its limit again.
  const giveUp$ = (): Observable<never> => failUntil$(error, time);
  const aroundWait: MonoTypeOperatorFunction<unknown> = (wait$) =>
    defer(() => (now() < time ? wait$.pipe(timeout({ first: time - now(), with: giveUp$ })) : giveUp$()));
  return failWithHints$(error, { aroundWait });
}

/** For one render. All its retries end half the limit after the first failed attempt began. */
export function renderTimeout(limit: number): Middleware {
  if (!isOn(limit)) return (next) => next;
  let retriesEndAt: number | undefined;

  return (next) => (request) =>
    defer(() => {
      const beganAt = now();
      return next(request).pipe(
        answerWithin(limit, request),
        catchError((error: unknown) => {
          retriesEndAt ??= beganAt + limit / 2;
          return failUntil$(error, retriesEndAt);
        }),
      );
    });
}

/** A sign-in library may never answer on a server, and operations wait for the user before any middleware sees them. */
export function firstUserWithin(limit: number, user$: UserSource): UserSource {
  if (user$.getValue) return user$;
  const explain = (setting: string): string =>
    `The server render got no value of user$ within withHydration's ${setting}`;
  const expiry$ = deadline$({ option: 'timeout', limit, explain }).pipe(
    catchError((error: TransportError) => throwError(() => amend(error, { retryable: false }))),
    keepOutOfZone(inject(NgZone)),
  );
  return race(user$, expiry$);
}
