import { asyncScheduler, catchError, concatWith, defer, EMPTY, ignoreElements, isObservable, of } from 'rxjs';
import { takeWhile, throwError, type Observable } from 'rxjs';
import { TransportServerError } from '../../errors/classes.js';
import { judgeClose, judgeResponse } from '../../errors/verdict.js';
import type { GraphQLRequest, Middleware, Transport } from '../../operation/request.js';
import { hasNoData, isObject, type GraphQLResult } from '../../operation/result.js';
import { reportStop } from '../../operators/report-stop.js';
import { FRESH_FOR, isFresh, Renewals, type Renewal } from './renewals.js';

export interface TokenRefreshOptions {
  /** Recognises further results or errors as refused credentials, such as `UNAUTHENTICATED` under status 200. */
  readonly isExpired?: (answer: GraphQLResult | TransportServerError) => boolean | undefined;
}

/** How a server turned credentials down. */
type Refusal =
  | { readonly result: GraphQLResult; readonly error?: never }
  | { readonly result?: never; readonly error: TransportServerError };

/** One run of a request, and what became of it. */
interface Run {
  readonly startedAt: number;
  /** The last renewal that had ended when the run began. Any other one has news for it. */
  readonly knownRenewal: Renewal | undefined;
  hasDelivered: boolean;
  refusal?: Refusal;
}

const now = (): number => asyncScheduler.now();

/** By shape, since a program may hold two copies of the classes. */
const isTransportError = (error: unknown): error is TransportServerError => isObject(error) && 'retryable' in error;

/** An error that a test or another transport has made may carry no verdict, only the status or the close code. */
function needsCredentials({ needsCredentials: verdict, status, closeCode }: TransportServerError): boolean {
  if (verdict !== undefined) return verdict;
  if (status) return !!judgeResponse({ status, hasRetryAfter: false, wasExecuted: false }).needsCredentials;
  return !!closeCode && !!judgeClose(closeCode, '', undefined, 'working').needsCredentials;
}

/** Data, or an error with a path, shows that resolvers ran. A 4xx status without either shows that none did. */
function wasUnrun({ result, error }: Refusal): boolean {
  const { data, errors } = result ?? error;
  if (data || errors?.some((each) => each.path)) return false;
  const status = error?.status ?? 0;
  return !error?.mayHaveRun || (status >= 400 && status < 500);
}

const passOn$ = ({ result, error }: Refusal): Observable<GraphQLResult> =>
  result ? of(result) : throwError(() => error);

/** Whether the credentials worked for a while, so that their refusal is not the second in a row. */
function wasAccepted(
  { kind }: GraphQLRequest,
  { startedAt, hasDelivered }: Run,
  error?: TransportServerError,
): boolean {
  const liveFor = error?.liveFor ?? (kind === 'subscription' ? now() - startedAt : 0);
  return hasDelivered || liveFor >= FRESH_FOR;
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
 * @param refresh Stores a new token where the transport's `headers` or `connectionParams` read it.
 */
export function withTokenRefresh(
  refresh: Observable<unknown> | (() => unknown),
  { isExpired }: TokenRefreshOptions = {},
): Middleware {
  if (typeof refresh !== 'function' && !isObservable(refresh)) {
    throw new TypeError('withTokenRefresh takes an Observable, or a function that renews the credentials');
  }
  const renewals = new Renewals(refresh);

  const isRefusal = (error: unknown): error is TransportServerError =>
    isTransportError(error) && (needsCredentials(error) || !!isExpired?.(error));

  /** @param isSecond Whether the run before this one was refused, with credentials that have just been renewed since. */
  function run$(next: Transport, request: GraphQLRequest, isSecond: boolean): Observable<GraphQLResult> {
    return defer(() => {
      const run: Run = { startedAt: now(), knownRenewal: renewals.lastEnded, hasDelivered: false };
      const mayRenew = (error?: TransportServerError): boolean => !isSecond || wasAccepted(request, run, error);

      const isToDeliver = (result: GraphQLResult): boolean => {
        if (isExpired?.(result) && mayRenew()) run.refusal = { result };
        else if (!result.hasNext && !hasNoData(result)) run.hasDelivered = true;
        return !run.refusal;
      };

      return next({ ...request, renewsCredentials: true, credentialsRenewedAt: renewals.renewedAt }).pipe(
        takeWhile(isToDeliver),
        reportStop(request),
        catchError((error: unknown) => {
          if (!isRefusal(error) || !mayRenew(error)) throw error;
          run.refusal = { error };
          return EMPTY;
        }),
        concatWith(defer(() => (run.refusal ? recover$(next, request, run, run.refusal) : EMPTY))),
      );
    });
  }

  function recover$(next: Transport, request: GraphQLRequest, run: Run, refusal: Refusal): Observable<GraphQLResult> {
    const renewal = renewals.after(run.knownRenewal);
    const renewed$ = renewal.done$.pipe(ignoreElements());

    // The user must hear what became of the mutation, whatever becomes of the refresh.
    if (request.kind === 'mutation' && !wasUnrun(refusal)) {
      return renewed$.pipe(
        catchError(() => EMPTY),
        concatWith(passOn$(refusal)),
      );
    }

    const event =
      request.kind === 'subscription' && refusal.result && !hasNoData(refusal.result) ? [refusal.result] : [];
    // The request holds an old cursor, and would repeat events. Only `resumable` can build the next one.
    const again$ =
      request.resumes && (run.hasDelivered || event.length)
        ? throwError(
            () =>
              new TransportServerError('The credentials expired, and have been renewed', {
                retryable: true,
                retryAfter: 0,
                cause: refusal.error,
              }),
          )
        : run$(next, request, isFresh(renewal));
    return of(...event).pipe(concatWith(renewed$, again$));
  }

  return (next) => (request) => defer(() => (renewals.isCalling ? next(request) : run$(next, request, false)));
}
