import { filter, type MonoTypeOperatorFunction } from 'rxjs';
import { isObject } from '../../../operation/result.js';
import type { DecodeOptions } from './stage.js';

const isEmpty = (part: unknown): boolean => {
  if (!isObject(part)) return false;
  for (const key in part) if (key !== 'payload' || !(part.payload === null || isEmpty(part.payload))) return false;
  return true;
};

/**
 * Drops the parts that say nothing: `{}`, and a `payload` that is null or empty with no errors beside it.
 *
 * ```
 * --{}--a--{payload: null}--b--
 * ------a-------------------b--
 * ```
 */
export const dropHeartbeats = <T>({ onHeartbeat }: DecodeOptions = {}): MonoTypeOperatorFunction<T> =>
  filter((part) => {
    if (!isEmpty(part)) return true;
    onHeartbeat?.();
    return false;
  });
