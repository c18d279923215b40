// One running operation that others may join.
//
// Who may join depends on the headers, and over HTTP those are decided further in, by the transport's `headers`. So an
// operation is first listed under the key of its request alone. An HTTP transport then *claims* it, by subscribing to the
// request's `headersGate`, and once the headers have been read the operation is listed under those too. If another is
// listed there already, this one sends nothing and joins that one.
//
// The operation runs with the request of its first subscriber. Whenever that one's headers are read, they may differ
// from a joiner's. So the joiners are then *sent away*: each reads its own headers, and joins again if they are equal.
import { concatWith, defer, EMPTY, filter, identity, merge, share, Subject, takeUntil, tap } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { inSubscribersContext } from '../../core/async-context.js';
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

/** One subscriber's request, with its own headers read. */
export interface Applicant {
  readonly request: GraphQLRequest;
  readonly key: string;
  readonly ownHeaders: HeaderMap;
  /** Called just before the events end, if the subscriber must read its headers and run its request again. */
  readonly onSentAway: () => void;
}

export class SharedOperation {
  /** What is happening from now on, after what a latecomer must catch up on. */
  readonly events$: Observable<Event>;

  private readonly sendAway$ = new Subject<void>();
  private readonly superseded$ = new Subject<void>();
  private key: string;
  private backlog: Event[] = [];
  private hasSent = false;
  private successor: SharedOperation | undefined;
  private wasRestarted: (() => boolean) | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly first: Applicant,
    run$: (request: GraphQLRequest) => Observable<Event>,
  ) {
    const { request, key } = first;
    const onSocket = (wasRestarted: () => boolean): void => {
      this.wasRestarted = wasRestarted;
      request.onSocket?.(wasRestarted);
    };
    // Before subscribers hear of the end, so that one who asks again at once gets a new operation.
    const unlist = (): boolean => this.unlist();
    const shared$ = run$({ ...request, ...this.ownHeaders(), headersGate: this.headersGate(), onSocket }).pipe(
      takeUntil(this.superseded$),
      tap({ next: (event) => this.note(event), error: unlist, complete: unlist, unsubscribe: unlist }),
      concatWith(defer(() => this.successor?.join$(first) ?? EMPTY)),
      share(),
    );
    this.events$ = defer(() => merge(shared$, this.backlog));
    this.key = key;
    listing.set(key, this);
  }

  /** A query finishes on the socket of the user who asked, while a subscription moves to the next socket. */
  get isJoinable(): boolean {
    return this.first.request.kind !== 'query' || !this.wasRestarted?.();
  }

  join$({ request: { recovery }, onSentAway }: Applicant): Observable<Event> {
    return defer(() => {
      // The joiner's request may not reach a `withRetry` further in, which its `withTokenRefresh` must know of.
      if (recovery) recovery.retries ??= this.first.request.recovery?.retries?.fork();
      return this.events$.pipe(takeUntil(this.sendAway$.pipe(tap(onSentAway))), inSubscribersContext);
    });
  }

  /** Gives the first attempt the headers that were read for the key. A retry further in reads them anew. */
  private ownHeaders(): Pick<GraphQLRequest, 'headers'> {
    const { headers } = this.first.request;
    if (typeof headers !== 'function') return {};
    const unused = [this.first.ownHeaders];
    const reread = (): ReturnType<typeof headers> => {
      this.dissolveIfUnclaimed();
      return headers();
    };
    return { headers: () => unused.pop() ?? reread() };
  }

  /** For when headers are about to be read that the key of the request alone does not cover. */
  private dissolveIfUnclaimed(): void {
    if (this.key !== this.first.key) return;
    this.unlist();
    this.sendAway$.next();
  }

  private headersGate(): MonoTypeOperatorFunction<HeaderMap> {
    return (headers$) =>
      defer(() => {
        this.dissolveIfUnclaimed();
        return headers$.pipe(
          this.first.request.headersGate ?? identity,
          filter((headers) => this.maySend(this.first.key + headersKey(headers))),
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
    this.sendAway$.next();
    return true;
  }

  private note(event: Event): void {
    const { kind, resumes } = this.first.request;
    if (event === STARTED) {
      this.backlog = [event];
    } else if (typeof event === 'function') {
      this.backlog = [];
    } else if (kind === 'query' && event.hasNext) {
      this.backlog = [...this.backlog.filter((past) => past === STARTED), event];
    } else if (kind === 'query' || resumes) {
      this.unlist();
    }
  }

  /** Lets no one else join. Says whether anyone could until now. */
  private unlist(): boolean {
    return this.listing.get(this.key) === this && this.listing.delete(this.key);
  }
}
