// One subscriber's operation under `withTokenRefresh`:
//
//   attempt ──refused──→ wait for the refresh ──→ attempt ──refused again, with no progress──→ give up
//                                 └──failed──→ give up
//
// What it gives up on goes to retry. A retry further out sees the error anyway. For a `withRetry` further in, this
// borrows its count and its options, so that the order of the two makes no difference.
import { catchError, concat, concatWith, defer, EMPTY, ignoreElements, of, repeat, retry, takeWhile, tap } from 'rxjs';
import { throwError } from 'rxjs';
import type { Observable } from 'rxjs';
import { captureContext, deliverIn } from '../core/async-context.js';
import { isLongLived } from '../core/document.js';
import type { GraphQLRequest, Recovery, Transport } from '../core/request.js';
import { hasNoData, type GraphQLResult } from '../core/result.js';
import { mayHaveRun } from '../errors/attempt.js';
import { TransportServerError, type TransportErrorOptions } from '../errors/classes.js';
import { now } from '../errors/deadline.js';
import { factsOf, failWithHints$ } from '../errors/retry-hints.js';
import { unlessRestarted, whileOwned } from '../errors/user-changed.js';
import { asAttempt, Progress } from './progress.js';
import { isRecent, RECENT, type Refresh, type Refreshes } from './refreshes.js';

/** No token is expected to expire sooner than this after its refresh. */
const SHORTEST_TOKEN_LIFE = 60_000;

/** The user's options, as predicates. */
export interface RefusalRules {
  readonly isRefusedResult: (result: GraphQLResult) => boolean;
  readonly isRefusal: (error: unknown) => boolean;
  readonly canRepeat: (request: GraphQLRequest, answer: GraphQLResult | TransportServerError) => boolean;
}

/** How a server turned credentials down. */
type Refusal =
  | { readonly result: GraphQLResult; readonly error?: never }
  | { readonly result?: never; readonly error: TransportServerError };

/** One subscription to the middleware further in. */
interface Attempt {
  readonly progress: Progress;
  /** The latest refresh that had finished when the request was last sent. */
  known: Refresh | undefined;
  /** Whether the credentials were renewed just before, so that a refusal is the second in a row. */
  followsRefresh: boolean;
  liveSince?: number;
  hasDelivered?: boolean;
  /** The fields whose refusal a refresh has not cured. */
  forbidden?: Set<string>;
  /** Set if it ended with a refusal that new credentials may cure. */
  refusal?: Refusal;
}

const passOn$ = ({ result, error }: Refusal): Observable<GraphQLResult> =>
  result ? of(result) : throwError(() => error);

/** The paths of a result's errors, without their list indices. */
const failedFieldsOf = ({ errors = [] }: GraphQLResult): string =>
  [...new Set(errors.map(({ path = [] }) => path.filter((key) => typeof key === 'string').join('.')))].join();

export class RefreshingOperation {
  private readonly recovery: Recovery;
  private readonly context = captureContext();
  /** The refresh that this operation may be a part of, and so cannot wait for. */
  private readonly ownRefresh: Refresh | undefined;
  /** What the attempts since the last retry have achieved. */
  private progress = new Progress();
  /** Set when another attempt is to follow. */
  private nextAttempt: Pick<Attempt, 'followsRefresh'> | undefined;
  /** Whether the latest error is this middleware's to retry, since a `withRetry` further in has not counted it. */
  private hasGivenUp = false;
  /** Set by a socket transport. */
  private wasRestarted: (() => boolean) | undefined;

  constructor(
    private readonly next: Transport,
    private readonly request: GraphQLRequest,
    private readonly refreshes: Refreshes,
    private readonly rules: RefusalRules,
  ) {
    this.recovery = { isRefusal: rules.isRefusal };
    this.ownRefresh = request.kind === 'subscription' ? undefined : refreshes.calling;
    // `resumable` answers a refresh with a new request, which is a new operation here.
    const { latest } = refreshes;
    if (request.resumes) this.nextAttempt = { followsRefresh: latest?.outcome === 'succeeded' && isRecent(latest) };
  }

  results$(): Observable<GraphQLResult> {
    return defer(() => this.attempt$()).pipe(
      // A loop, not a recursion: a subscription may outlive thousands of tokens.
      repeat({ delay: () => (this.nextAttempt ? of(true) : EMPTY) }),
      // A retry further out has not seen the errors of the earlier attempts, which told how far those got.
      catchError((error: unknown) => {
        const { liveFor, partialResults } = this.progress;
        const aroundWait = unlessRestarted(this.request, this.wasRestarted);
        return failWithHints$(error, { liveFor, partialResults, aroundWait });
      }),
      retry({ delay: (error: unknown) => this.waitOrGiveUp$(error) }),
    );
  }

  /** Sends the request, and after a refusal waits for the refresh. */
  private attempt$(): Observable<GraphQLResult> {
    const { request, refreshes, recovery } = this;
    const startedAt = now();
    const followsRefresh = !!this.nextAttempt?.followsRefresh;
    const attempt: Attempt = { progress: new Progress(), known: refreshes.latest, followsRefresh };
    this.nextAttempt = undefined;
    this.hasGivenUp = false;

    const onStart = (): void => {
      if (isLongLived(request)) attempt.liveSince = now();
      request.onStart?.();
    };

    // A retry further in hides the errors that tell for how long the stream was live.
    const onStop = (error?: unknown): void => {
      attempt.liveSince = undefined;
      this.noteLive(attempt, factsOf(error).liveFor ?? 0);
      request.onStop?.(error);
    };

    const onSocket = (wasRestarted: () => boolean): void => {
      this.wasRestarted = wasRestarted;
      request.onSocket?.(wasRestarted);
    };

    // A retry starts afresh, whether it is further in or further out.
    recovery.onRetry = () => {
      Object.assign(attempt, { known: refreshes.latest, followsRefresh: false });
      this.progress = new Progress();
    };

    const endIfRefused$ = (error: unknown): Observable<never> => {
      const duration = request.kind === 'subscription' ? now() - startedAt : 0;
      attempt.progress.noteEnd(error, duration);
      this.progress.noteEnd(error, duration);
      this.hasGivenUp = recovery.isRefusal(error);
      if (!this.hasGivenUp || !this.mayRefresh(attempt)) throw error;
      attempt.refusal = { error: error as TransportServerError };
      return EMPTY;
    };

    const untilRefused: Transport = (sent) => this.next(sent).pipe(takeWhile((result) => this.admit(result, attempt)));
    const renewal = { recovery, renewsCredentials: true, credentialsRenewedAt: refreshes.renewedAt };
    return asAttempt(untilRefused)({ ...request, ...renewal, onStart, onStop, onSocket }).pipe(
      catchError(endIfRefused$),
      concatWith(defer(() => (attempt.refusal ? this.recover$(attempt, attempt.refusal) : EMPTY))),
    );
  }

  /** Whether to deliver a result. If not, it ends the attempt as a refusal. */
  private admit(result: GraphQLResult, attempt: Attempt): boolean {
    if (this.rules.isRefusedResult(result)) {
      this.noteLive(attempt, now() - (attempt.liveSince ?? now()));
      if (this.mayRefreshFor(result, attempt)) {
        attempt.refusal = { result };
        return false;
      }
    } else {
      attempt.progress.noteValue(result);
    }
    this.progress.noteValue(result);
    attempt.hasDelivered ||= !hasNoData(result);
    return true;
  }

  private noteLive(attempt: Attempt, liveFor: number): void {
    attempt.progress.noteLive(liveFor);
    this.progress.noteLive(liveFor);
  }

  private mayRefresh({ followsRefresh, progress }: Attempt): boolean {
    const isOwnRefreshRunning = !!this.ownRefresh && !this.ownRefresh.outcome;
    if (isOwnRefreshRunning || this.request.owner?.hasChanged()) return false;
    return !followsRefresh || progress.reaches(RECENT);
  }

  /**
   * A refusal beside an event's data may be about one field, which no token of this user's will open. Events without
   * that field do not disprove this. So if the refusal is back sooner than a token could have expired, it is an
   * ordinary error from then on, and does not cost a refresh and a new stream at each event.
   */
  private mayRefreshFor(result: GraphQLResult, attempt: Attempt): boolean {
    if (!attempt.followsRefresh || hasNoData(result)) return this.mayRefresh(attempt);
    const { hasValue, liveFor } = attempt.progress;
    const fields = failedFieldsOf(result);
    if (liveFor < (hasValue ? RECENT : SHORTEST_TOKEN_LIFE)) (attempt.forbidden ??= new Set()).add(fields);
    return !attempt.forbidden?.has(fields);
  }

  private recover$({ known, hasDelivered, progress }: Attempt, refusal: Refusal): Observable<GraphQLResult> {
    const { request } = this;
    const { result, error } = refusal;
    const answer = result ?? error;
    const refresh = this.refreshes.after(known);
    const refreshed$ = refresh.done$.pipe(
      deliverIn(this.context),
      whileOwned(request),
      unlessRestarted(request, this.wasRestarted),
      ignoreElements(),
    );
    this.hasGivenUp = true;
    this.recovery.retries?.note(this.progress);

    // A transport sets `mayHaveRun` when it had no reply that proves anything.
    const { status, data, errors }: TransportErrorOptions = answer;
    const reply = error?.mayHaveRun ? undefined : { status, data, errors, needsCredentials: true };
    const isUnsafe = request.kind === 'mutation' && mayHaveRun({ hasLeft: true, hasDelivered, reply });
    if (isUnsafe && !this.rules.canRepeat(request, answer)) {
      // The user must hear what became of the mutation, whatever becomes of the refresh.
      return concat(refreshed$.pipe(catchError(() => EMPTY)), passOn$(refusal));
    }

    const lastEvent = request.kind === 'subscription' && result && !hasNoData(result) ? [result] : [];
    if (request.resumes && (hasDelivered || lastEvent.length > 0)) {
      // The request holds an old cursor, and would repeat events. This error has `resumable` build a new one at once.
      const facts = { retryable: true, retryAfter: 0, cause: error };
      const renewed = (): unknown => new TransportServerError('The credentials expired, and have been renewed', facts);
      return concat(lastEvent, refreshed$, throwError(renewed));
    }

    // An attempt that was accepted may have used the token of that finished refresh already, and seen it expire.
    const mayBeSpent = !!refresh.outcome && progress.hasValue;
    const complete = (): void => {
      this.nextAttempt = { followsRefresh: isRecent(refresh) && !mayBeSpent };
    };
    return concat(lastEvent, refreshed$).pipe(tap({ complete }));
  }

  private waitOrGiveUp$(error: unknown): Observable<unknown> {
    const { retries } = this.recovery;
    if (!retries || !this.hasGivenUp) throw error;
    this.progress = new Progress();
    return retries.wait$(error);
  }
}
