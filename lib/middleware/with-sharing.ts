import { defer, filter, merge, mergeMap, Observable, share, tap } from 'rxjs';
import { resolveHeaders$ } from '../operation/headers.js';
import { paramsOf, type GraphQLRequest, type HeaderMap, type Middleware } from '../operation/request.js';
import type { GraphQLResult } from '../operation/result.js';

export interface SharingOptions {
  /** Whether a query or subscription may be shared. Default: every one may. */
  readonly shouldShare?: (request: GraphQLRequest) => boolean;
}

/** `onStart` travels with the results, so that each subscriber hears of it in order, and fails alone if it throws. */
const STARTED = 'started';
type Event = GraphQLResult | typeof STARTED;

/** Equal for equal values, in any order of keys. Throws for what it cannot see into, such as a file or a `Map`. */
const fingerprint = (value: unknown): string => {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function' || typeof value === 'symbol') throw new TypeError();
  if (typeof value !== 'object' || !value) return `${typeof value} ${String(value)}`;
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === 'function') return `${value.constructor.name}(${fingerprint(toJSON.call(value))})`;
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)) throw new TypeError();
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(fingerprint).sort().join()}}`;
};

/** Nothing, if the request cannot be compared. The transport then says what is wrong with it, if anything is. */
const keyOf = (request: GraphQLRequest, headers: HeaderMap): string | undefined => {
  const { variables, extensions, ...params } = paramsOf(request);
  try {
    // Headers as pairs: one that is unset overrides the transport's, unlike one that is absent.
    return fingerprint([
      params,
      variables ?? {},
      extensions ?? {},
      Object.entries(headers).sort(),
      request.omitQuery,
      request.resumes,
    ]);
  } catch {
    return undefined;
  }
};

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
    const queries = new Map<string, Observable<Event>>();
    const subscriptions = new Map<string, Observable<Event>>();

    const outdateQueries = (): void => {
      if (queries.size) queries.clear();
    };

    const run = (request: GraphQLRequest): Observable<Event> => {
      const events$ = new Observable<Event>((subscriber) =>
        next({ ...request, onStart: () => subscriber.next(STARTED) }).subscribe(subscriber),
      );
      return request.kind === 'query' ? events$ : events$.pipe(tap({ next: outdateQueries, error: outdateQueries }));
    };

    const join = (key: string, request: GraphQLRequest): Observable<Event> => {
      const isQuery = request.kind === 'query';
      const running = isQuery ? queries : subscriptions;
      const existing$ = running.get(key);
      if (existing$) return existing$;

      let backlog: Event[] = [];
      // Before subscribers hear of the end, so that one who asks again at once gets a new operation.
      const close = (): void => {
        if (running.get(key) === joined$) running.delete(key);
      };
      const note = (event: Event): void => {
        if (event === STARTED) backlog = [event];
        else if (isQuery && event.hasNext) backlog = [...backlog.filter((past) => past === STARTED), event];
        else if (isQuery || request.resumes) close();
      };
      const shared$ = run(request).pipe(
        tap({ next: note, error: close, complete: close, unsubscribe: close }),
        share(),
      );
      const joined$ = defer(() => merge(shared$, backlog));
      running.set(key, joined$);
      return joined$;
    };

    const eventsOf = (request: GraphQLRequest): Observable<Event> =>
      request.kind === 'mutation' || request.onUploadProgress || !shouldShare(request)
        ? run(request)
        : resolveHeaders$(request.headers).pipe(
            mergeMap((headers) => {
              const key = keyOf(request, headers);
              return key ? join(key, withHeaders(request, headers)) : run(withHeaders(request, headers));
            }),
          );

    return (request) =>
      defer(() => eventsOf(request)).pipe(
        tap((event) => event === STARTED && request.onStart?.()),
        filter((event) => event !== STARTED),
      );
  };
}
