import { filter, type MonoTypeOperatorFunction } from 'rxjs';
import { isObject } from '../../../core/result.js';
import type { DecodeOptions } from './stage.js';

/** Whether a parsed message is `{}`, or holds only a `payload` that is null or itself a heartbeat. */
export function isHeartbeat(message: unknown): boolean {
  if (!isObject(message)) return false;
  for (const key in message) if (key !== 'payload') return false;
  return message.payload == null || isHeartbeat(message.payload);
}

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
    if (!isHeartbeat(part)) return true;
    onHeartbeat?.();
    return false;
  });
