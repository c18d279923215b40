import { identity, tap, type MonoTypeOperatorFunction } from 'rxjs';
import type { GraphQLRequest } from '../core/request.js';

/** Calls the request's `onStop` when an attempt ends, before a retry further out can hide that it did. */
export const reportStop = <T>({ onStop }: GraphQLRequest): MonoTypeOperatorFunction<T> =>
  onStop ? tap({ error: () => onStop(), complete: onStop }) : identity;
