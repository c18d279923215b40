import { asyncScheduler, defer, filter, identity, merge, NEVER, retry, tap, timer, type Observable } from 'rxjs';
import { checkNumbers, MAX_DELAY } from '../core/options.js';
import { isDatalessResult, isObject } from '../core/result.js';
import { AROUND_WAIT, type WithWait } from '../errors/attempt.js';
import type { TransportError } from '../errors/classes.js';

export interface BackoffOptions {
  /** The wait before the first retry. Default: 500. */
  readonly initialDelay?: number;
  /** What each further wait is multiplied by. Default: 2. */
  readonly factor?: number;
  /** The longest computed wait. Default: 30,000. */
  readonly maxDelay?: number;
  /** The share of a wait that may be taken off at random; 0 gives exact marbles. Default: 0.5. */
  readonly jitter?: number;
  /** How many retries in a row may fail before the error is passed on. Default: `Infinity`. */
  readonly maxRetries?: number;
  /** A stream that stays live this long resets the count, as does one that delivers a value. Default: 10,000. */
  readonly resetAfter?: number;
  /** Decides in place of the error's `retryable`. `attempt` is 1 for the first retry. */
  readonly shouldRetry?: (error: unknown, attempt: number) => boolean;
  /** Called as each wait begins. */
  readonly onRetry?: (error: unknown, attempt: number, delay: number) => void;
  /** A value ends the current wait, for instance when the browser comes online. A replayed value does not. */
  readonly wake$?: Observable<unknown>;
}

/** What an error says of itself and of its attempt. One that is not rxgql's may say nothing. */
const factsOf = (error: unknown): Partial<TransportError> & WithWait => Object(error) as Partial<TransportError>;

export const isRetryable = (error: unknown): boolean => factsOf(error).retryable === true;

/** An attempt that gets only as far as a part of its result, or a list of errors, would do the same for ever. */
function isProgress(value: unknown): boolean {
  if (!isObject(value)) return true;
  const isPartial = value.hasNext === true;
  const isOnlyErrors = !!value.errors && isDatalessResult(value);
  return !isPartial && !isOnlyErrors;
}

/** What one attempt has achieved. */
interface Tally {
  readonly startedAt: number;
  values: number;
  hasProgressValue: boolean;
}

/** Whether a failed attempt had got somewhere. The error knows best: `toData()` hides `hasNext` from this operator. */
function madeProgress({ startedAt, values, hasProgressValue }: Tally, error: unknown, resetAfter: number): boolean {
  const { partialResults = 0, liveFor = asyncScheduler.now() - startedAt } = factsOf(error);
  return (hasProgressValue && values > partialResults) || liveFor >= resetAfter;
}

/** Emits after `delay`, or sooner at a value of `wake$`. */
function wait$(delay: number, wake$: Observable<unknown>): Observable<unknown> {
  // A value that `wake$` replays on subscription would end every wait at once, and make a busy loop of the retries.
  let isWaiting = false;
  return merge(
    wake$.pipe(filter(() => isWaiting)),
    defer(() => {
      isWaiting = true;
      return timer(delay);
    }),
  );
}

/**
 * Subscribes again after a retryable error, waiting longer each time. An error's `retryAfter` replaces the wait.
 *
 * ```
 * source  -a-#
 *         retryWithBackoff({ initialDelay: 3, jitter: 0 })
 * result  -a-----a-----a--
 * ```
 *
 * @example
 * subscribe$(doc).pipe(retryWithBackoff({ maxDelay: 5000 }));
 */
export function retryWithBackoff({
  initialDelay = 500,
  factor = 2,
  maxDelay = 30_000,
  jitter = 0.5,
  maxRetries = Infinity,
  resetAfter = 10_000,
  shouldRetry = isRetryable,
  onRetry,
  wake$ = NEVER,
}: BackoffOptions = {}): <T>(source: Observable<T>) => Observable<T> {
  checkNumbers({ initialDelay, factor, maxDelay, jitter, maxRetries, resetAfter });

  const backoff = (attempt: number): number => {
    // After enough attempts the power is infinite, and 0 times that is not a number.
    const grown = initialDelay === 0 ? 0 : initialDelay * factor ** (attempt - 1);
    const jitterShare = Math.min(jitter, 1) * Math.random();
    return Math.round(Math.min(grown, maxDelay, MAX_DELAY) * (1 - jitterShare));
  };

  return <T>(source: Observable<T>) =>
    defer(() => {
      let attempt = 0;
      let tally: Tally;

      const begin = (): void => {
        tally = { startedAt: asyncScheduler.now(), values: 0, hasProgressValue: false };
      };

      const count = (value: unknown): void => {
        tally.values++;
        tally.hasProgressValue ||= isProgress(value);
      };

      const waitOrGiveUp = (error: unknown): Observable<unknown> => {
        attempt = madeProgress(tally, error, resetAfter) ? 1 : attempt + 1;
        if (attempt > maxRetries || !shouldRetry(error, attempt)) throw error;
        const { retryAfter, [AROUND_WAIT]: aroundWait = identity } = factsOf(error);
        const delay = Math.min(retryAfter ?? backoff(attempt), MAX_DELAY);
        onRetry?.(error, attempt, delay);
        return wait$(delay, wake$).pipe(aroundWait);
      };

      return source.pipe(tap<T>({ subscribe: begin, next: count }), retry({ delay: waitOrGiveUp }));
    });
}
