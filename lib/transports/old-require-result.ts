import { identity, throwIfEmpty, type MonoTypeOperatorFunction } from 'rxjs';
import { TransportProtocolError } from '../errors/classes.js';
import type { GraphQLRequest } from '../operation/request.js';

/** A subscription may complete with no event, but a query or mutation that does so has lost its answer. */
export const requireResult = <T>({ kind }: GraphQLRequest): MonoTypeOperatorFunction<T> =>
  kind === 'subscription'
    ? identity
    : throwIfEmpty(() => new TransportProtocolError(`The server ended the ${kind} without a result`));
