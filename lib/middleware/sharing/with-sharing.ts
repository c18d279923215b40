import { defer, EMPTY, filter, mergeMap, Observable, of, repeat, tap } from 'rxjs';
import { resolveHeaders$ } from '../../core/headers.js';
import { isExclusive, type GraphQLRequest, type HeaderMap, type Middleware } from '../../core/request.js';
import { sendingOrder } from '../../core/sending-order.js';
import { requestKey } from './key.js';
import { SharedOperation, STARTED, type Event, type Listing } from './shared-operation.js';

export interface SharingOptions {
  /** Whether a query or subscription may be shared. Default: every one may. */
  readonly shouldShare?: (request: GraphQLRequest) => boolean;
}

/**
 * Runs identical queries or subscriptions as one operation, which ends with its last subscriber. Mutations are never
 * shared. A late subscriber gets `onStart` and a deferred query's latest snapshot, but no past event.
 *
 * Over HTTP, operations are identical only if the headers that they would send are, the transport's included.
 * A subscription from `resumable` is joined only before its first event, or the joiner would miss what was replayed.
 * A query does not join one that began before a mutation's answer, or a subscription's start or event: that one's
 * result could lack the very change that prompted the new query.
 *
 * ```
 * server  ^-a-b-c-!
 * first   ^-a-b!
 * second     ^b-c-!
 * ```
 */
export function withSharing({ shouldShare = () => true }: SharingOptions = {}): Middleware {
  return (next) => {
    const queries: Listing = new Map();
    const subscriptions: Listing = new Map();
    const inOrder = sendingOrder();

    const outdateQueries = (event: unknown): void => {
      const isStop = typeof event === 'function' && event !== STARTED;
      if (queries.size && !isStop) queries.clear();
    };

    const run$ = (request: GraphQLRequest): Observable<Event> => {
      const events$ = new Observable<Event>((subscriber) => {
        const onStart = (): void => subscriber.next(STARTED);
        const onStop = (error?: unknown): void => subscriber.next((each) => each.onStop?.(error));
        return next({ ...request, onStart, onStop }).subscribe(subscriber);
      });
      return request.kind === 'query'
        ? events$
        : events$.pipe(tap<Event>({ next: outdateQueries, error: outdateQueries }));
    };

    /** One subscriber's events. It is a loop, not a recursion: a joiner is sent away at each retry, for days on end. */
    const shared$ = (request: GraphQLRequest): Observable<Event> => {
      const listing = request.kind === 'query' ? queries : subscriptions;
      let wasSentAway = false;

      const joinOrRun$ = (ownHeaders: HeaderMap): Observable<Event> => {
        const key = requestKey(request, ownHeaders);
        // One who was sent away must learn its own headers from the transport, and so joins nothing before that.
        const listed = key && !wasSentAway ? listing.get(key) : undefined;
        wasSentAway = false;
        if (!key) return run$(request);
        const applicant = { request, key, ownHeaders, onSentAway: () => (wasSentAway = true) };
        return listed?.isJoinable ? listed.join$(applicant) : new SharedOperation(listing, applicant, run$).events$;
      };

      return resolveHeaders$(request.headers).pipe(
        inOrder(request),
        mergeMap(joinOrRun$),
        repeat({ delay: () => (wasSentAway ? of(true) : EMPTY) }),
      );
    };

    const eventsOf$ = (request: GraphQLRequest): Observable<Event> => {
      if (request.kind !== 'mutation' && !isExclusive(request) && shouldShare(request)) return shared$(request);
      return of(request).pipe(inOrder(request), mergeMap(run$));
    };

    return (request) =>
      defer(() => eventsOf$(request)).pipe(
        tap((event) => {
          if (typeof event === 'function') event(request);
        }),
        filter((event) => typeof event !== 'function'),
      );
  };
}
