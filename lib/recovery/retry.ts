import { catchError, defer, EMPTY, filter, identity, merge, NEVER, retry, tap, throwError, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import { captureContext, deliverIn } from '../core/async-context.js';
import { checkNumbers, MAX_DELAY } from '../core/options.js';
import type { GraphQLRequest, Middleware, Recovery, Retries } from '../core/request.js';
import { isObject } from '../core/result.js';
import { now } from '../errors/deadline.js';
import { factsOf } from '../errors/retry-hints.js';
import { isUserChange, whileOwned } from '../errors/user-changed.js';
import { asAttempt, Progress } from './progress.js';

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

/** A signal without the values that it replays to each new subscriber, as a `BehaviorSubject` does. */
export const withoutReplay = (signal$: Observable<unknown>): Observable<unknown> =>
  defer(() => {
    let isSubscribed = false;
    const subscribed$ = EMPTY.pipe(tap({ subscribe: () => (isSubscribed = true) }));
    return merge(signal$.pipe(filter(() => isSubscribed)), subscribed$);
  });

/** Checks the options, and gives a function that starts the count of one subscriber's retries. */
function retryPolicy({
  initialDelay = 500,
  factor = 2,
  maxDelay = 30_000,
  jitter = 0.5,
  maxRetries = Infinity,
  resetAfter = 10_000,
  shouldRetry = (error) => factsOf(error).retryable === true,
  onRetry,
  wake$ = NEVER,
}: BackoffOptions = {}): (request?: GraphQLRequest) => Retries {
  checkNumbers({ initialDelay, factor, maxDelay, jitter, maxRetries, resetAfter });

  const backoff = (attempt: number): number => {
    // After enough attempts the power is infinite, and 0 times that is not a number.
    const grown = initialDelay === 0 ? 0 : initialDelay * factor ** (attempt - 1);
    const jitterShare = Math.min(jitter, 1) * Math.random();
    return Math.round(Math.min(grown, maxDelay, MAX_DELAY) * (1 - jitterShare));
  };

  return function startCount(request?: GraphQLRequest): Retries {
    const context = captureContext();
    let attempt = 0;
    return {
      note: (progress) => {
        if (progress.reaches(resetAfter)) attempt = 0;
      },
      wait$: (error) => {
        if (++attempt > maxRetries || isUserChange(error) || !shouldRetry(error, attempt)) throw error;
        const { retryAfter, mayHaveRun, aroundWait = identity } = factsOf(error);
        const delay = Math.min(retryAfter ?? backoff(attempt), MAX_DELAY);
        onRetry?.(error, attempt, delay);
        // A replayed value would end every wait at once, and make a busy loop of the retries.
        return merge(withoutReplay(wake$), timer(delay)).pipe(
          deliverIn(context),
          whileOwned(request ?? {}),
          aroundWait,
          // Only `shouldRetry` gets such a mutation this far. A change of user must not hide that it may have run.
          catchError((cause: unknown) => throwError(() => (mayHaveRun && isUserChange(cause) ? error : cause))),
        );
      },
      fork: startCount,
    };
  };
}

/** Retries a source for one subscriber. With `recovery`, a refusal is passed out, and is not counted. */
function retried$<T>(source: Observable<T>, retries: Retries, recovery?: Recovery): Observable<T> {
  let progress: Progress;
  let startedAt: number;

  const subscribe = (): void => {
    progress = new Progress();
    startedAt = now();
  };

  const waitOrGiveUp$ = (error: unknown): Observable<unknown> => {
    progress.noteEnd(error, now() - startedAt);
    retries.note(progress);
    if (recovery?.isRefusal(error)) throw error;
    recovery?.onRetry?.();
    return retries.wait$(error);
  };

  return source.pipe(
    tap<T>({ subscribe, next: (value) => progress.noteValue(value) }),
    retry({ delay: waitOrGiveUp$ }),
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
export function retryWithBackoff(options?: BackoffOptions): <T>(source: Observable<T>) => Observable<T> {
  const startCount = retryPolicy(options);
  return (source) => defer(() => retried$(source, startCount()));
}

const needsCredentials = (error: unknown): boolean => isObject(error) && !!error.needsCredentials;

/**
 * Puts `retryWithBackoff` on every operation. Each attempt runs the middleware that follows anew. A request that
 * `resumable` built is left to it: repeated as it is, that request would start again from its old cursor.
 */
export function withRetry(options?: BackoffOptions): Middleware {
  const startCount = retryPolicy(options);

  return (next) => (request) =>
    defer(() => {
      if (request.resumes) return next(request);
      // Only the flag reaches a `withRetry` that runs in another tab.
      const recovery: Recovery | undefined =
        request.recovery ?? (request.renewsCredentials ? { isRefusal: needsCredentials } : undefined);
      // After a refresh this is subscribed to again, and the count goes on. A second `withRetry` keeps its own count.
      const retries = recovery ? (recovery.retries ??= startCount(request)) : startCount(request);
      const attempt$ = defer(() =>
        asAttempt(next)(recovery ? { ...request, recovery: { isRefusal: recovery.isRefusal } } : request),
      );
      return retried$(attempt$, retries, recovery);
    });
}
