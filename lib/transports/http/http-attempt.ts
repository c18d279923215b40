// One attempt at an operation over HTTP. It knows how far the attempt got and what it sent, and so it alone can turn a
// failure into the error that the user sees.
import { BehaviorSubject, catchError, defer, distinctUntilChanged, finalize, identity, ignoreElements } from 'rxjs';
import { takeUntil, tap, throwError } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { beginRequest, failUnlessLeaving$ } from '#page';
import { callUser, fromUser } from '../../core/callbacks.js';
import type { GraphQLRequest, OperationKind } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { amend, attemptError, isUnfinished, type Attempt } from '../../errors/attempt.js';
import { TransportConnectionError, TransportError, TransportTimeoutError } from '../../errors/classes.js';
import type { TransportErrorOptions } from '../../errors/classes.js';
import { provesUnsent } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { endpointOf, redactor, type Redact } from '../../errors/redact.js';
import type { PageRequest } from '../../platform/types.js';
import { deadlines, type Deadlines } from './deadlines.js';
import type { HttpOptions } from './options.js';
import { isUnderstood, readWhole$, type WholeReply } from './response/whole-reply.js';
import type { HttpCall, HttpReply, Send } from './send.js';
import type { Decoding } from './streams/stage.js';

type AttemptRequest = Pick<GraphQLRequest, 'kind' | 'extensions' | 'pause$'>;

export class HttpAttempt {
  readonly kind: OperationKind;
  readonly deadlines: Deadlines;
  /** The options for the decoders, with this attempt's redactor. */
  readonly decoding: Decoding & { readonly redact: Redact; readonly kind: OperationKind };

  private readonly paused$: BehaviorSubject<boolean> | undefined;
  /** Set while a request is open. */
  private controller: AbortController | undefined;
  private call: HttpCall | undefined;
  private reply: HttpReply | undefined;
  private onPage: PageRequest | undefined;
  private redact: Redact;
  /** The reply, once it has been read in one piece. */
  private whole: WholeReply | undefined;
  private hasDelivered = false;
  /** Set once the operation is a live stream. */
  private live: { readonly since: number; readonly heardAt: () => number } | undefined;

  private constructor(
    private readonly options: HttpOptions,
    private readonly request: AttemptRequest,
  ) {
    const { json, maxMessageSize, onMalformedPart } = options;
    this.kind = request.kind;
    this.paused$ = request.pause$ && new BehaviorSubject(false);
    this.deadlines = deadlines(options, this.paused$);
    this.redact = this.newRedactor();
    this.decoding = {
      kind: request.kind,
      json,
      maxMessageSize,
      redact: (quoted) => this.redact(quoted),
      onMalformedPart: onMalformedPart && ((error) => callUser(() => onMalformedPart(this.withContext(error)))),
    };
  }

  /** Runs `steps` as a new attempt for each subscriber. Whatever it has sent is aborted when it ends. */
  static run$<T>(
    options: HttpOptions,
    request: AttemptRequest,
    steps: (attempt: HttpAttempt) => Observable<T>,
  ): Observable<T> {
    return defer(() => {
      const attempt = new HttpAttempt(options, request);
      return steps(attempt).pipe(
        attempt.followPause(),
        request.kind === 'mutation' ? tap(() => (attempt.hasDelivered = true)) : identity,
        catchError((error: unknown) => attempt.fail$(error)),
        finalize(() => attempt.endRequest()),
      );
    });
  }

  /** Sends a request, in place of any earlier one, and emits the reply when its headers are in. */
  send$(send: Send, call: HttpCall): Observable<HttpReply> {
    this.endRequest();
    this.call = call;
    this.reply = this.whole = undefined;
    this.redact = this.newRedactor();
    this.controller = new AbortController();
    this.onPage = beginRequest(call.url, !!call.mustStream, this.options.credentials);

    const next = (reply: HttpReply): void => {
      this.reply = reply;
      this.redact = this.newRedactor();
      this.onPage?.onResponse?.();
    };
    return send(call, this.controller.signal, this.paused$).pipe(
      tap(next),
      this.kind === 'subscription' ? this.deadlines.idle() : identity,
      this.deadlines.timeout(),
    );
  }

  /** Gives a reply's status and headers to `onResponse`. */
  showHead({ status, headers }: HttpReply): void {
    callUser(() => this.options.onResponse?.({ status, headers }));
  }

  /** Reads a reply that comes in one piece, within the deadlines. */
  readWhole$(reply: HttpReply): Observable<WholeReply> {
    // Aborting a request that is over would cost more than the rest of a small query.
    const complete = (): undefined => (this.controller = undefined);
    const body$ = reply.body$.pipe(this.deadlines.idle(), this.deadlines.timeout(), tap({ complete }));
    return readWhole$(reply, body$, this.decoding).pipe(tap((whole) => (this.whole = whole)));
  }

  /**
   * Notes that a subscription or a live query has started. The time from here on counts as progress for a retry.
   *
   * @param heardAt When the latest bytes came, if they come over another attempt's stream.
   */
  markLive(heardAt = this.deadlines.heardAt): void {
    this.live = { since: now(), heardAt };
  }

  /**
   * Fails an operation with the error that its user should see.
   *
   * @param kind The operation's own kind, if it is one of a batch.
   * @param entry Its own entry in the reply to that batch.
   */
  fail$(error: unknown, kind = this.kind, entry?: GraphQLResult): Observable<never> {
    const facts = Object(error) as TransportErrorOptions;
    const isOurs = isUnfinished(error);
    const failure = attemptError(isOurs ? this.withContext(error) : error, {
      kind,
      hasLeft: this.hasLeft(error),
      hasDelivered: this.hasDelivered,
      reply: isOurs ? this.replyBehind(facts, entry) : undefined,
      liveFor: this.liveFor(facts),
    });
    return isOurs && error instanceof TransportConnectionError
      ? failUnlessLeaving$(failure)
      : throwError(() => failure);
  }

  private hasLeft(error: unknown): boolean {
    if (!this.call) return false;
    if (this.reply || !(error instanceof TransportError)) return true;
    // A custom `fetch` may say by itself whether it sent anything.
    return error.mayHaveRun ?? !provesUnsent(error);
  }

  /** What the server said about an operation that failed with this error, if we read and understood all of it. */
  private replyBehind(error: TransportErrorOptions, entry?: GraphQLResult): Attempt['reply'] {
    const { whole } = this;
    const { retryable, needsCredentials, errors } = error;
    // The status of a batch may be that of a neighbour, so it proves nothing about this entry.
    if (entry) return { retryable, needsCredentials, errors, data: entry.data };
    // An error that ends a stream, or follows a redirect, may have any cause unless it names the credentials.
    if (!needsCredentials && (!whole || whole.redirectedTo)) return undefined;
    if (!whole) return error;
    const { data } = Object(whole.body) as GraphQLResult;
    return isUnderstood(whole) ? { retryable, needsCredentials, errors, data, status: whole.status } : undefined;
  }

  /** The silence that ended in an `idleTimeout` is not time as a live stream. */
  private liveFor({ option }: TransportErrorOptions): number {
    if (!this.live) return 0;
    return Math.max((option === 'idleTimeout' ? this.live.heardAt() : now()) - this.live.since, 0);
  }

  private newRedactor(): Redact {
    const { options, call, reply, request } = this;
    return redactor(() => [{ url: options.url }, call?.headers, reply?.alsoSent, request.extensions]);
  }

  private followPause<T>(): MonoTypeOperatorFunction<T> {
    const { pause$ } = this.request;
    if (!pause$) return identity;
    const next = (isPaused: boolean): void => this.paused$?.next(isPaused);
    return takeUntil(fromUser(pause$).pipe(distinctUntilChanged(), tap(next), ignoreElements()));
  }

  /** Adds the endpoint to a message, and what is known to stand between us and the server. */
  private withContext<E extends TransportError>(error: E): E {
    const redirectedTo = this.call?.method === 'POST' && !error.retryable && this.reply?.redirectedTo;
    const redirect =
      redirectedTo &&
      `the request was redirected to ${this.decoding.redact(endpointOf(redirectedTo))}, which drops its body unless the status is 307 or 308`;
    const obstacle = error instanceof TransportTimeoutError && this.onPage?.obstacle?.();
    const message = [error.message, redirect, obstacle].filter(Boolean).join('; ');
    return amend(error, {}, `${message} (${endpointOf(this.options.url)})`);
  }

  private endRequest(): void {
    this.onPage?.onEnd?.();
    this.controller?.abort();
  }
}
