// Follows a client's `user$`, and ends the operations of a user who has signed out.
import { catchError, defer, filter, identity, isObservable, map, mergeMap, of, pipe, ReplaySubject } from 'rxjs';
import { Subject, take, takeUntil, tap, throwError, throwIfEmpty } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { endOfTick$, inSubscribersContext } from '../core/async-context.js';
import { isLongLived } from '../core/document.js';
import type { GraphQLRequest, Middleware, Owner, Transport } from '../core/request.js';
import type { GraphQLResult } from '../core/result.js';
import { UserChangedError } from '../errors/classes.js';
import { failWithHints$ } from '../errors/retry-hints.js';
import { isUserChange, whileOwned } from '../errors/user-changed.js';

type UserId = string | null;

/** A `BehaviorSubject` is one, and so is what `provideGraphQL` makes of a signal. */
export interface UserSource extends Observable<UserId> {
  /** The value as it is now. It may be newer than the latest that has been delivered. */
  readonly getValue?: () => UserId;
}

/** One user's time, from their sign-in to the next change. */
interface Session extends Owner {
  /** Emits just before `changed$`, so that no operation hears what its transport makes of the change. */
  readonly ending$: Observable<void>;
  readonly end: () => void;
}

export interface Users {
  readonly user$: Observable<UserId>;
  /** Gives each request its owner, and ends it when the user changes. */
  readonly middleware: Middleware;
}

function toUserId(value: unknown): UserId {
  // An object would be another user at each emission, and so end every operation.
  if (Object(value) === value) throw new TypeError("The values of user$ must be the user's id, or null");
  return (value ?? null) as UserId;
}

function startSession(id: UserId, readUser: () => void): Session {
  const ending$ = new Subject<void>();
  const changed$ = new ReplaySubject<void>(1);
  let hasEnded = false;
  const hasChanged = (): boolean => {
    if (!hasEnded) readUser();
    return hasEnded;
  };
  const end = (): void => {
    hasEnded = true;
    ending$.next();
    changed$.next();
  };
  return { id, hasChanged, changed$, ending$, end };
}

/**
 * The error waits for the end of the tick. The client may hear of a change before the app does, and an app that answers
 * it with `switchMap` must get to unsubscribe first, or the error would end its stream for good.
 */
const failSoon$ = (error: unknown): Observable<never> => endOfTick$().pipe(mergeMap(() => throwError(() => error)));

/** Cuts a query or subscription off at a change of user. One that has given its final result completes. */
function untilChange(request: GraphQLRequest, session: Session): MonoTypeOperatorFunction<GraphQLResult> {
  const mayStreamOn = isLongLived(request);
  let isAnswered = false;
  // The answer may be what changes the user, and must reach its subscriber before the completion does.
  const end$ = (): Observable<unknown> => (isAnswered ? endOfTick$() : throwError(() => new UserChangedError()));
  return pipe(
    tap({ error: session.hasChanged }),
    filter(() => !session.hasChanged()),
    tap(({ hasNext }: GraphQLResult) => (isAnswered = !hasNext && !mayStreamOn)),
    takeUntil(session.ending$.pipe(mergeMap(end$))),
  );
}

function runAs$(session: Session, next: Transport, given: GraphQLRequest): Observable<GraphQLResult> {
  const request = { ...given, owner: session };
  // A retry outside the client must not subscribe again under the next user.
  const aroundWait = pipe(whileOwned<unknown>(request), catchError(failSoon$));
  return defer(() => next(request)).pipe(
    // Only the transport knows whether a mutation has left. One that has is owed its answer.
    request.kind === 'mutation' ? identity : untilChange(request, session),
    catchError((error: unknown) => (isUserChange(error) ? failSoon$(error) : failWithHints$(error, { aroundWait }))),
  );
}

/** Subscribes at once and for good, so that no change is missed while no operation runs. */
export function followUser(source: UserSource): Users {
  if (!isObservable(source)) throw new TypeError("The option user$ must be an Observable of the user's id");
  const sessions$ = new ReplaySubject<Session>(1);
  let current: Session | undefined;
  /** Set once `user$` has failed. No one is signed in then, and no operation can run. */
  let failure$: Observable<never> | undefined;

  const setUser = (value: unknown): void => {
    const id = toUserId(value);
    const previous = current;
    if (previous?.id === id) return;
    const session = (current = startSession(id, readUser));
    previous?.end();
    // Ending the old session runs the app's code, which may have changed the user once more.
    if (session === current) sessions$.next(session);
  };

  const readUser = (): void => {
    if (source.getValue && !failure$) setUser(source.getValue());
  };

  const fail = (error: unknown): void => {
    failure$ = throwError(() => error);
    current?.end();
    sessions$.error(error);
  };

  const values$ = source.pipe(throwIfEmpty(() => new TypeError('The option user$ completed without a value')));
  values$.pipe(tap((value) => setUser(source.getValue ? source.getValue() : value))).subscribe({ error: fail });

  const session$ = defer(() => {
    readUser();
    return failure$ ?? (current ? of(current) : sessions$.pipe(take(1), inSubscribersContext));
  });

  return {
    user$: session$.pipe(
      mergeMap(() => sessions$),
      map(({ id }) => id),
    ),
    middleware: (next) => (request) => session$.pipe(mergeMap((session) => runAs$(session, next, request))),
  };
}
