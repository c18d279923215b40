// One attempt at an operation over HTTP. It knows how far the attempt got and what it sent, and so it alone can turn a
// failure into the error that the user sees.
import { BehaviorSubject, catchError, defer, distinctUntilChanged, finalize, identity, ignoreElements } from 'rxjs';
import { takeUntil, tap, throwError } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { beginRequest, failUnlessLeaving$ } from '#page';
import type { GraphQLRequest, OperationKind } from '../../core/request.js';
import { amend, attemptError, neverStarted } from '../../errors/attempt.js';
import { TransportConnectionError, TransportError, TransportTimeoutError } from '../../errors/classes.js';
import type { TransportErrorOptions } from '../../errors/classes.js';
import { provesUnsent } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { endpointOf, redactor, type Redact } from '../../errors/redact.js';
import type { PageRequest } from '../../platform/types.js';
import type { HttpCall, HttpReply, Send } from './call.js';
import { deadlines, type Deadlines } from './deadlines.js';
import type { HttpOptions } from './options.js';
import type { Decoding } from './streams/stage.js';

type AttemptRequest = Pick<GraphQLRequest, 'kind' | 'extensions' | 'pause$'>;

/** Whether the server turned the request away for its credentials before any resolver ran. */
const wasRefusedUnrun = ({ needsCredentials, data, errors = [] }: TransportErrorOptions): boolean =>
  !!needsCredentials && !data && !errors.some((error) => error.path);

/** A connection that fails for good, as at a rejected certificate, does so before the request is written. */
const neverLeft = (error: TransportError): boolean =>
  provesUnsent(error) || (error instanceof TransportConnectionError && !error.retryable && !!error.cause);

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
  private liveAt: number | undefined;
  /** What the user's own code threw. It ends the attempt unchanged. */
  private usersError: unknown;
  private sendersError: unknown;

  private constructor(
    private readonly options: HttpOptions,
    private readonly request: AttemptRequest,
  ) {
    const { json, maxMessageSize, onMalformedPart } = options;
    this.kind = request.kind;
    this.paused$ = request.pause$ && new BehaviorSubject(false);
    this.deadlines = deadlines(options, this.paused$);
    this.decoding = {
      kind: request.kind,
      json,
      maxMessageSize,
      redact: redactor(() => [{ url: options.url }, this.call?.headers, this.reply?.alsoSent, request.extensions]),
      onMalformedPart: onMalformedPart && ((error) => this.callUser(() => onMalformedPart(this.withContext(error)))),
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
        catchError((error: unknown) => attempt.fail$(error, request.kind)),
        finalize(() => attempt.endRequest()),
      );
    });
  }

  /** Calls one of the user's callbacks. */
  callUser(callback: (() => void) | undefined): void {
    try {
      callback?.();
    } catch (error) {
      this.usersError = error;
      throw error;
    }
  }

  /** For the steps before anything is sent, which run the user's `headers` and `json`. It bounds them by `timeout`. */
  preparing<T>(): MonoTypeOperatorFunction<T> {
    const error = (thrown: unknown): unknown => (this.usersError = neverStarted(thrown));
    return (source) => source.pipe(tap({ error }), this.deadlines.timeout());
  }

  /** Sends a request, in place of any earlier one, and emits the reply when its headers are in. */
  send$(send: Send, call: HttpCall): Observable<HttpReply> {
    this.endRequest();
    this.call = call;
    this.reply = undefined;
    this.controller = new AbortController();
    this.onPage = beginRequest(call.url, !!call.mustStream, this.options.credentials);

    const next = (reply: HttpReply): void => {
      this.reply = reply;
      this.onPage?.onResponse();
    };
    const error = (thrown: unknown): unknown => (this.sendersError = thrown);
    return send(call, this.controller.signal, this.paused$).pipe(
      tap({ next, error }),
      this.kind === 'subscription' ? this.deadlines.idle() : identity,
      this.deadlines.timeout(),
    );
  }

  /** Gives a reply's status and headers to `onResponse`. */
  showHead({ status, headers }: HttpReply): void {
    this.callUser(() => this.options.onResponse?.({ status, headers }));
  }

  /** Bounds the reading of a body that comes in one piece. */
  wholeBody$({ body$ }: HttpReply): Observable<Uint8Array> {
    // Aborting a request that is over would cost more than the rest of a small query.
    const complete = (): undefined => (this.controller = undefined);
    return body$.pipe(this.deadlines.idle(), this.deadlines.timeout(), tap({ complete }));
  }

  /** Notes that a subscription or a live query has started. The time from here on counts as progress for a retry. */
  markLive(): void {
    this.liveAt = now();
  }

  /** Fails an operation of this kind with the error that its user should see. */
  fail$(error: unknown, kind: OperationKind): Observable<never> {
    if (!(error instanceof TransportError) || error === this.usersError) return throwError(() => error);

    // What a custom `fetch` or an interceptor throws is the user's too. A mutation may have left before that, however.
    const isFromUsersSender = error === this.sendersError && !(error instanceof TransportConnectionError);
    if (isFromUsersSender && !(kind === 'mutation' && error.retryable)) return throwError(() => neverStarted(error));

    const hasLeft = !!this.call && (!!this.reply || !neverLeft(error));
    const failure = attemptError(this.withContext(error), {
      kind,
      mayHaveRun: error.mayHaveRun ?? (hasLeft && !wasRefusedUnrun(error)),
      liveFor: this.liveAt === undefined ? 0 : now() - this.liveAt,
    });
    return error instanceof TransportConnectionError ? failUnlessLeaving$(failure) : throwError(() => failure);
  }

  private followPause<T>(): MonoTypeOperatorFunction<T> {
    const { pause$ } = this.request;
    if (!pause$) return identity;
    const next = (isPaused: boolean): void => this.paused$?.next(isPaused);
    const error = (thrown: unknown): unknown => (this.usersError = thrown);
    return takeUntil(pause$.pipe(distinctUntilChanged(), tap({ next, error }), ignoreElements()));
  }

  /** Adds the endpoint to a message, and what is known to stand between us and the server. */
  private withContext<E extends TransportError>(error: E): E {
    const redirectedTo = this.call?.method === 'POST' && !error.retryable && this.reply?.redirectedTo;
    const redirect =
      redirectedTo &&
      `the request was redirected to ${this.decoding.redact(endpointOf(redirectedTo))}, which drops its body unless the status is 307 or 308`;
    const obstacle = error instanceof TransportTimeoutError && this.onPage?.obstacle();
    const message = [error.message, redirect, obstacle].filter(Boolean).join('; ');
    return amend(error, {}, `${message} (${endpointOf(this.options.url)})`);
  }

  private endRequest(): void {
    this.onPage?.onEnd();
    this.controller?.abort();
  }
}
