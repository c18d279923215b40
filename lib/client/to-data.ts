import { map, type OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../core/result.js';
import { GraphQLResultError } from '../errors/classes.js';

/**
 * Maps results to their data. One with errors, or with no data, ends the stream with a `GraphQLResultError`.
 *
 * ```
 * --{data: a}--{data: b}--{errors}--
 * --a----------b----------#
 * ```
 */
export const toData = <TData>(): OperatorFunction<GraphQLResult<TData>, TData> =>
  map((result) => {
    if (result.errors?.length || result.data == null) throw new GraphQLResultError(result);
    return result.data;
  });
