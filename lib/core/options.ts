// The kinds of option that many functions take, and how each is read and checked.
import { defer, from, isObservable, of, take, throwIfEmpty, type Observable } from 'rxjs';
import { inSubscribersContext } from './async-context.js';

/** A value, or a function that is asked for it anew on each attempt. */
export type Lazy<T> = T | (() => T | PromiseLike<T> | Observable<T>);

/** Reads a lazy option once. A plain value comes synchronously, so that virtual time stays in control. */
export const resolve$ = <T>(lazy: Lazy<T>, option: string): Observable<T> =>
  defer(() => {
    const value: unknown = typeof lazy === 'function' ? (lazy as () => unknown)() : lazy;
    const isAsync = isObservable(value) || typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';
    return isAsync
      ? from(value as Observable<T> | PromiseLike<T>).pipe(
          inSubscribersContext,
          take(1),
          throwIfEmpty(() => new TypeError(`The Observable for ${option} completed without a value`)),
        )
      : of(value as T);
  });

/** Stands in for `JSON`, for instance to keep big integers exact. */
export interface JsonCodec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

/** The longest delay that a timer keeps. A longer one would fire at once. */
export const MAX_DELAY = 2_147_483_647;

/** Refuses a numeric option that is not a number of 0 or more, which would otherwise misbehave far from its cause. */
export const checkNumbers = (options: Record<string, unknown>): void => {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw new RangeError(`The option ${name} must be a number, 0 or more`);
    }
  }
};

/** Whether a deadline or interval is on. Unset and 0 turn it off, as does a span too long for a timer. */
export const isOn = (duration: number | undefined): duration is number => !!duration && duration <= MAX_DELAY;

/** The default `maxMessageSize` of every transport: 64 MiB. */
export const MAX_MESSAGE_SIZE = 67_108_864;

/** Whether a text has more UTF-8 bytes than a limit; 0 is none. A character takes three at most, so few are measured. */
export const isTooLarge = (text: string, limit: number): boolean =>
  limit > 0 && text.length * 3 > limit && (text.length > limit || new TextEncoder().encode(text).length > limit);
