import { defer, isObservable, type Observable } from 'rxjs';
import { checkNumbers } from '../core/options.js';
import type { GraphQLRequest, Middleware } from '../core/request.js';
import { isObject, type GraphQLResult } from '../core/result.js';
import type { TransportServerError } from '../errors/classes.js';
import { classifyClose, classifyResponse, reportsExpiry } from '../errors/classify.js';
import { Refreshes } from './refreshes.js';
import { RefreshingOperation, type RefusalRules } from './refreshing-operation.js';

/** The value that a `refresh` gives, whether at once, through a promise or through an Observable. */
type TokenOf<TRefresh> = TRefresh extends () => infer TValue ? ValueOf<TValue> : ValueOf<TRefresh>;
type ValueOf<T> = T extends Observable<infer TValue> ? TValue : Awaited<T>;

export interface TokenRefreshOptions<TToken = unknown> {
  /** Stores the value of the refresh. It is not called if the client's user has changed meanwhile. */
  readonly onToken?: (token: TToken) => void;
  /** Recognises further results or errors as refused credentials, such as `UNAUTHENTICATED` under status 200. */
  readonly isExpired?: (answer: GraphQLResult | TransportServerError) => boolean | undefined;
  /**
   * Is asked about a refused mutation that may have run, as when a resolver checks the credentials. `true` is your word
   * that it did nothing, so that it is sent again. Default: it is not.
   */
  readonly canRepeat?: (request: GraphQLRequest, answer: GraphQLResult | TransportServerError) => boolean | undefined;
  /** Bounds one refresh, with a retryable error. The next refusal then starts a new one. Default: none. */
  readonly timeout?: number;
}

/** By shape, since a program may hold two copies of the classes. */
const isTransportError = (error: unknown): error is TransportServerError => isObject(error) && 'retryable' in error;

/** An error that a test or another transport has made may have only the status or the close code. */
function needsCredentials({ needsCredentials: given, status, closeCode }: TransportServerError): boolean {
  if (given !== undefined) return given;
  if (status) return !!classifyResponse({ status, hasRetryAfter: false, wasExecuted: false }).needsCredentials;
  return !!closeCode && !!classifyClose(closeCode, '', undefined, 'working').needsCredentials;
}

/**
 * Renews the credentials when a server refuses them, and runs the operation again. Any number of refused operations
 * share one `refresh`. A second refusal in a row is passed on, as is the error of a `refresh` that fails.
 *
 * ```
 * first run   ^--#401
 * refresh        ^---t
 * second run         ^--(a|)
 * ```
 *
 * @param refresh Gives a new token, which `onToken` stores where the transport's `headers` or `connectionParams` read it.
 */
export function withTokenRefresh<TRefresh extends Observable<unknown> | (() => unknown)>(
  refresh: TRefresh,
  { isExpired, canRepeat, onToken, timeout }: TokenRefreshOptions<TokenOf<TRefresh>> = {},
): Middleware {
  if (typeof refresh !== 'function' && !isObservable(refresh)) {
    throw new TypeError('withTokenRefresh takes an Observable, or a function that renews the credentials');
  }
  checkNumbers({ timeout });

  // Each user has refreshes of their own. So a new user neither waits for the old one's, nor gets its token.
  const byOwner = new WeakMap<object, Refreshes>();
  const refreshesOf = ({ owner }: GraphQLRequest): Refreshes => {
    const store = (token: unknown): void => {
      if (!owner?.hasChanged()) onToken?.(token as TokenOf<TRefresh>);
    };
    const key = owner ?? refresh;
    const refreshes = byOwner.get(key) ?? new Refreshes(refresh, store, timeout);
    byOwner.set(key, refreshes);
    return refreshes;
  };

  const rules: RefusalRules = {
    isRefusedResult: (result) => !!isExpired?.(result) || reportsExpiry(result),
    isRefusal: (error) =>
      isTransportError(error) &&
      (needsCredentials(error) || !!isExpired?.(error) || reportsExpiry({ errors: error.errors })),
    canRepeat: (request, answer) => !!canRepeat?.(request, answer),
  };

  return (next) => (request) =>
    defer(() => new RefreshingOperation(next, request, refreshesOf(request), rules).results$());
}
