import { defer, filter, mergeMap, Observable, tap } from 'rxjs';
import { resolveHeaders$ } from '../../core/headers.js';
import type { GraphQLRequest, HeaderMap, Middleware } from '../../core/request.js';
import { requestKey } from './key.js';
import { SharedOperation, type Event, type Listing } from './shared-operation.js';

export interface SharingOptions {
  /** Whether a query or subscription may be shared. Default: every one may. */
  readonly shouldShare?: (request: GraphQLRequest) => boolean;
}

/** One subscriber's pause must hold up no other, and progress is reported to one callback. */
const needsOwnOperation = ({ kind, pause$, onUploadProgress }: GraphQLRequest): boolean =>
  kind === 'mutation' || !!pause$ || !!onUploadProgress;

/** Gives the first attempt the headers that were read for the key. A retry further in reads them anew. */
const withHeaders = (request: GraphQLRequest, first: HeaderMap): GraphQLRequest => {
  const { headers } = request;
  const unused = [first];
  return typeof headers === 'function' ? { ...request, headers: () => unused.pop() ?? headers() } : request;
};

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

    const outdateQueries = (event: unknown): void => {
      if (queries.size && event !== 'stopped') queries.clear();
    };

    const run$ = (request: GraphQLRequest): Observable<Event> => {
      const events$ = new Observable<Event>((subscriber) => {
        const onStart = (): void => subscriber.next('started');
        const onStop = (): void => subscriber.next('stopped');
        return next({ ...request, onStart, onStop }).subscribe(subscriber);
      });
      return request.kind === 'query'
        ? events$
        : events$.pipe(tap<Event>({ next: outdateQueries, error: outdateQueries }));
    };

    const joinOrRun$ = (given: GraphQLRequest, ownHeaders: HeaderMap): Observable<Event> => {
      const request = withHeaders(given, ownHeaders);
      const key = requestKey(given, ownHeaders);
      if (!key) return run$(request);
      const listing = request.kind === 'query' ? queries : subscriptions;
      const own$ = defer(() => new SharedOperation(listing, key, request, run$).events$);
      return listing.get(key)?.joinUnlessClaimed$(own$) ?? own$;
    };

    const eventsOf$ = (request: GraphQLRequest): Observable<Event> =>
      needsOwnOperation(request) || !shouldShare(request)
        ? run$(request)
        : resolveHeaders$(request.headers).pipe(mergeMap((ownHeaders) => joinOrRun$(request, ownHeaders)));

    return (request) =>
      defer(() => eventsOf$(request)).pipe(
        tap((event) => {
          if (event === 'started') request.onStart?.();
          if (event === 'stopped') request.onStop?.();
        }),
        filter((event) => typeof event !== 'string'),
      );
  };
}
