import { asyncScheduler, defer, filter, identity, merge, NEVER, retry, tap, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import type { TransportError } from '../errors/classes.js';
import { checkNumbers, MAX_DELAY } from '../support/limits.js';
import type { GraphQLResult } from '../operation/result.js';
import { falseStarts, retryWaits } from '../errors/retry-hints.js';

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
  /** An attempt that lasts this long resets the count, as does one that delivers a value. Default: 10,000. */
  readonly resetAfter?: number;
  /** Decides in place of the error's `retryable`. `attempt` is 1 for the first retry. */
  readonly shouldRetry?: (error: unknown, attempt: number) => boolean;
  /** Called as each wait begins. */
  readonly onRetry?: (error: unknown, attempt: number, delay: number) => void;
  /** A value ends the current wait, for instance when the browser comes online. A replayed value does not. */
  readonly wake$?: Observable<unknown>;
}

const factsOf = (error: unknown): Partial<TransportError> => Object(error) as Partial<TransportError>;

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
  shouldRetry = (error) => factsOf(error).retryable === true,
  onRetry,
  wake$ = NEVER,
}: BackoffOptions = {}): <T>(source: Observable<T>) => Observable<T> {
  checkNumbers({ initialDelay, factor, maxDelay, jitter, maxRetries, resetAfter });

  const backoff = (attempt: number): number =>
    Math.min(initialDelay && initialDelay * factor ** (attempt - 1), maxDelay, MAX_DELAY) *
    (1 - Math.min(jitter, 1) * Math.random());

  const wait$ = (delay: number): Observable<unknown> => {
    // A value that `wake$` replays on subscription is old news, and would turn the backoff into a busy loop.
    let waiting = false;
    return merge(
      wake$.pipe(filter(() => waiting)),
      defer(() => {
        waiting = true;
        return timer(delay);
      }),
    );
  };

  return (source) =>
    defer(() => {
      let attempt = 0;
      let startedAt = 0;
      return source.pipe(
        tap({
          subscribe: () => (startedAt = asyncScheduler.now()),
          // A deferred result that keeps breaking off after its first part is making no progress.
          next: (value) => (value as GraphQLResult | undefined)?.hasNext || (attempt = 0),
        }),
        retry({
          delay: (error: unknown) => {
            const lasted = asyncScheduler.now() - startedAt >= resetAfter && !falseStarts.has(error as object);
            attempt = lasted ? 1 : attempt + 1;
            if (attempt > maxRetries || !shouldRetry(error, attempt)) throw error;
            const delay = Math.min(factsOf(error).retryAfter ?? Math.round(backoff(attempt)), MAX_DELAY);
            onRetry?.(error, attempt, delay);
            return wait$(delay).pipe(retryWaits.get(error as object) ?? identity);
          },
        }),
      );
    });
}
