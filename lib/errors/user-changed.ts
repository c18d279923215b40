// Nothing that was asked for under one user is sent as another. Whatever holds a request back, for its headers, its
// batch, its socket or its retry, does so through this file. client/user.ts ends the operations that are running.
import { identity, map, mergeMap, race, tap, throwError, type MonoTypeOperatorFunction } from 'rxjs';
import type { GraphQLRequest } from '../core/request.js';
import { isObject } from '../core/result.js';
import { UserChangedError } from './classes.js';

/** By name, since a program may hold two copies of the class. */
export const isUserChange = (error: unknown): boolean => isObject(error) && error.name === 'UserChangedError';

export function checkOwner({ owner }: Pick<GraphQLRequest, 'owner'>): void {
  if (owner?.hasChanged()) throw new UserChangedError();
}

/**
 * For a wait whose first value lets a request be sent. It fails if the request's user changes first. A change
 * after that is too late, even one that the sending itself causes, as a login's does.
 */
export function whileOwned<T>(request: Pick<GraphQLRequest, 'owner'>): MonoTypeOperatorFunction<T> {
  const { owner } = request;
  if (!owner) return identity;
  const changed$ = owner.changed$.pipe(mergeMap(() => throwError(() => new UserChangedError())));
  const checkFirst = (value: T, index: number): T => {
    if (index === 0) checkOwner(request);
    return value;
  };
  return (wait$) => race(changed$, wait$.pipe(map(checkFirst)));
}

/**
 * Without `user$`, a socket's `restart()` is the only sign of a new user. This fails the wait of a mutation that would be
 * sent again after one.
 */
export function unlessRestarted<T>(
  { kind }: GraphQLRequest,
  wasRestarted?: () => boolean,
): MonoTypeOperatorFunction<T> {
  const check = (): void => {
    if (wasRestarted?.()) throw new UserChangedError('The mutation was not sent again, since its socket was restarted');
  };
  return kind === 'mutation' ? tap<T>(check) : identity;
}
