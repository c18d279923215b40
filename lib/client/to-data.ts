import type { GraphQLFormattedError } from 'graphql';
import { filter, map, pipe, type OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../core/result.js';
import { GraphQLResultError } from '../errors/classes.js';

export interface ToDataOptions {
  /**
   * Gets the errors that come beside data, which is then emitted all the same. With it, a result that has neither data
   * nor errors is skipped.
   */
  readonly onErrors?: (errors: readonly GraphQLFormattedError[]) => void;
}

/**
 * Maps results to their data. One with errors, or with no data, ends the stream with a `GraphQLResultError`. With
 * `onErrors`, only one that has errors and no data does.
 *
 * ```
 * --{data: a}--{data: b}--{errors}--
 * --a----------b----------#
 * ```
 */
export function toData<TData>({ onErrors }: ToDataOptions = {}): OperatorFunction<GraphQLResult<TData>, TData> {
  if (onErrors !== undefined && typeof onErrors !== 'function') {
    throw new TypeError('The option onErrors must be a function');
  }
  return pipe(
    filter(({ data, errors }) => !onErrors || data != null || !!errors?.length),
    map((result) => {
      const { data, errors } = result;
      if (data == null || (errors?.length && !onErrors)) throw new GraphQLResultError(result);
      if (errors?.length) onErrors?.(errors);
      return data;
    }),
  );
}
