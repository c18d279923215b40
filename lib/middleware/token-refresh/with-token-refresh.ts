import { catchError, concat, defer, EMPTY, ignoreElements, isObservable, of, repeat, takeWhile } from 'rxjs';
import { throwError } from 'rxjs';
import type { Observable } from 'rxjs';
import type { GraphQLRequest, Middleware, Transport } from '../../core/request.js';
import { hasNoData, isObject, type GraphQLResult } from '../../core/result.js';
import { TransportServerError } from '../../errors/classes.js';
import { classifyClose, classifyResponse } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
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
  /** Whether the run before this one was refused, and the credentials have only just been renewed for it. */
  readonly followsRenewal: boolean;
  hasDelivered: boolean;
  refusal?: Refusal;
  /** The renewal after which the request is to run again. */
  repeatAfter?: Renewal;
}

/** By shape, since a program may hold two copies of the classes. */
const isTransportError = (error: unknown): error is TransportServerError => isObject(error) && 'retryable' in error;

/** An error that a test or another transport has made may carry no verdict, only the status or the close code. */
function needsCredentials({ needsCredentials: verdict, status, closeCode }: TransportServerError): boolean {
  if (verdict !== undefined) return verdict;
  if (status) return !!classifyResponse({ status, hasRetryAfter: false, wasExecuted: false }).needsCredentials;
  return !!closeCode && !!classifyClose(closeCode, '', undefined, 'working').needsCredentials;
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

/** A request from `resumable` would repeat events if it ran again. This has `resumable` build the next one at once. */
const rebuildRequest = (cause: unknown): TransportServerError =>
  new TransportServerError('The credentials expired, and have been renewed', { retryable: true, retryAfter: 0, cause });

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

  /** One run. It completes early, and notes the refusal, if new credentials may help. */
  function untilRefused$(next: Transport, request: GraphQLRequest, run: Run): Observable<GraphQLResult> {
    const mayRenew = (error?: TransportServerError): boolean => !run.followsRenewal || wasAccepted(request, run, error);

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
    );
  }

  /** Waits for the renewal that a refused run needs, and notes it on the run if another run is to follow. */
  function recover$(request: GraphQLRequest, run: Run): Observable<GraphQLResult> {
    const { refusal } = run;
    if (!refusal) return EMPTY;
    const renewal = renewals.after(run.knownRenewal);
    const renewed$ = renewal.done$.pipe(ignoreElements());

    // The user must hear what became of the mutation, whatever becomes of the refresh.
    if (request.kind === 'mutation' && !wasUnrun(refusal)) {
      return concat(renewed$.pipe(catchError(() => EMPTY)), passOn$(refusal));
    }

    const { result, error } = refusal;
    const lastEvent = request.kind === 'subscription' && result && !hasNoData(result) ? [result] : [];
    const hasOldCursor = request.resumes && (run.hasDelivered || lastEvent.length > 0);
    if (hasOldCursor)
      return concat(
        lastEvent,
        renewed$,
        throwError(() => rebuildRequest(error)),
      );
    run.repeatAfter = renewal;
    return concat(lastEvent, renewed$);
  }

  return (next) => (request) =>
    defer(() => {
      if (renewals.isCalling) return next(request);
      let run: Run | undefined;
      const runAndRecover$ = defer(() => {
        const followsRenewal = !!run?.repeatAfter && isFresh(run.repeatAfter);
        const current = { startedAt: now(), knownRenewal: renewals.lastEnded, followsRenewal, hasDelivered: false };
        run = current;
        return concat(
          untilRefused$(next, request, current),
          defer(() => recover$(request, current)),
        );
      });
      // A loop, not a recursion: a subscription may outlive thousands of tokens.
      return runAndRecover$.pipe(repeat({ delay: () => (run?.repeatAfter ? of(true) : EMPTY) }));
    });
}
