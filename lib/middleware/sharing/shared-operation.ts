// One running operation that others may join.
//
// Who may join depends on whose operation it is, and over HTTP that is decided further in, by the transport's `headers`.
// So an operation is first listed under the key of its request alone. An HTTP transport then *claims* it, by subscribing
// to the request's `headersGate`, and once the headers have been read the operation is listed under those too. If
// another is listed there already, this one sends nothing and follows that one.
import { concatWith, defer, EMPTY, filter, from, identity, merge, mergeMap, share, Subject, takeUntil } from 'rxjs';
import { tap } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { GraphQLRequest, HeaderMap } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { headersKey } from './key.js';

/**
 * A call of `onStart` or `onStop`, to be made for each subscriber's request. Notices travel with the results, so that a
 * subscriber gets them in order, and fails alone if its callback throws.
 */
type Notice = (request: GraphQLRequest) => void;

export const STARTED: Notice = (request) => request.onStart?.();

export type Event = GraphQLResult | Notice;

/** The operations that may be joined, by key. */
export type Listing = Map<string, SharedOperation>;

export class SharedOperation {
  /** What is happening from now on, after what a latecomer must catch up on. */
  readonly events$: Observable<Event>;

  private readonly claimed$ = new Subject<void>();
  private readonly superseded$ = new Subject<void>();
  private key: string;
  private backlog: Event[] = [];
  private hasSent = false;
  private successor: SharedOperation | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly requestKey: string,
    private readonly request: GraphQLRequest,
    run$: (request: GraphQLRequest) => Observable<Event>,
  ) {
    // Before subscribers hear of the end, so that one who asks again at once gets a new operation.
    const unlist = (): boolean => this.unlist();
    const shared$ = run$({ ...request, headersGate: this.headersGate() }).pipe(
      takeUntil(this.superseded$),
      tap({ next: (event) => this.note(event), error: unlist, complete: unlist, unsubscribe: unlist }),
      concatWith(defer(() => this.successor?.events$ ?? EMPTY)),
      share(),
    );
    this.events$ = defer(() => merge(shared$, this.backlog));
    this.key = requestKey;
    listing.set(requestKey, this);
  }

  /** Joins an operation that no transport has claimed. Should one do so later, the joiner leaves and runs `own$`. */
  joinUnlessClaimed$({ recovery }: GraphQLRequest, own$: Observable<Event>): Observable<Event> {
    return defer(() => {
      // The joiner's request does not reach a `withRetry` further in, which its `withTokenRefresh` must know of.
      if (recovery) recovery.retries ??= this.request.recovery?.retries?.fork();
      const completed$ = new Subject<void>();
      // A promise resumes in the joiner's async context, where a server may keep the user that `headers` reads.
      let release: () => void;
      const released = new Promise<void>((resolve) => (release = resolve));
      return merge(
        from(released).pipe(
          mergeMap(() => own$),
          takeUntil(completed$),
        ),
        this.events$.pipe(
          tap({ complete: () => completed$.next() }),
          takeUntil(this.claimed$.pipe(tap(() => release()))),
        ),
      );
    });
  }

  private headersGate(): MonoTypeOperatorFunction<HeaderMap> {
    return (headers$) =>
      defer(() => {
        if (this.key === this.requestKey) this.unlist();
        this.claimed$.next();
        return headers$.pipe(
          this.request.headersGate ?? identity,
          filter((headers) => this.maySend(this.requestKey + headersKey(headers))),
        );
      });
  }

  /** Lists the operation under the key that its headers complete. A retry reads them anew, and may move it. */
  private maySend(key: string): boolean {
    const isJoinable = this.unlist() || !this.hasSent;
    const other = this.listing.get(key);
    if (other && !this.hasSent) {
      this.successor = other;
      this.superseded$.next();
      return false;
    }
    this.hasSent = true;
    this.key = key;
    if (isJoinable && !other) this.listing.set(key, this);
    return true;
  }

  private note(event: Event): void {
    const isQuery = this.request.kind === 'query';
    if (event === STARTED) this.backlog = [event];
    else if (typeof event === 'function') this.backlog = [];
    else if (isQuery && event.hasNext) this.backlog = [...this.backlog.filter((past) => past === STARTED), event];
    else if (isQuery || this.request.resumes) this.unlist();
  }

  /** Lets no one else join. Says whether anyone could until now. */
  private unlist(): boolean {
    return this.listing.get(this.key) === this && this.listing.delete(this.key);
  }
}
