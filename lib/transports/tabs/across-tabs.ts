// One tab, the leader, runs the subscriptions of all tabs of a name. The others are its followers.
//
//   election.ts   finds the leader, or makes this tab the leader
//   link.ts       keeps this tab's way to the leader, and fails when that is lost
//   leader/       runs subscriptions for this tab and for followers
//   follower/     sends subscriptions to the leader, and deposes one that is silent
//   protocol/     what the tabs say to each other
//   browser/      Web Locks, BroadcastChannel and the page's life cycle, as Observables
import { catchError, defer, dematerialize, map, materialize, mergeMap, NEVER, type Observable } from 'rxjs';
import { resolveHeaders$ } from '../../core/headers.js';
import { isExclusive, type GraphQLRequest, type Transport } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { attemptError } from '../../errors/attempt.js';
import { TransportConnectionError } from '../../errors/classes.js';
import { RETRYABLE } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { findTab } from './browser/tab.js';
import { LinkLost, linkToLeader$ } from './link.js';
import { namesFor } from './member.js';
import { toSentRequest, type Link, type SentRequest } from './protocol/messages.js';

export interface AcrossTabsOptions {
  /**
   * Tabs with the same name run their subscriptions through one tab's transport, with that tab's URL and credentials.
   * So it must tell apart endpoints, and also users, as in `orders:${userId}`, unless the client has `user$`.
   */
  readonly name: string;
  /**
   * Whether a subscription may join an identical one of another tab, and so miss the events that came before. Return
   * `false` for one that begins with the current state. Default: every one may.
   */
  readonly shouldShare?: (request: GraphQLRequest) => boolean;
}

/** The part of a request that another tab can run, with its own headers read here. */
const withOwnHeaders$ = (sent: SentRequest, { headers }: GraphQLRequest): Observable<SentRequest> =>
  resolveHeaders$(headers).pipe(map((resolved) => (headers ? { ...sent, headers: resolved } : sent)));

function throughLeader$(
  link$: Observable<Link>,
  request: GraphQLRequest,
  sent: SentRequest,
  mayShare: boolean,
): Observable<GraphQLResult> {
  const { onStop, pause$ } = request;
  let startedAt: number | undefined;
  const onStart = (): void => {
    startedAt = now();
    request.onStart?.();
  };

  const run$ = (link: Link): Observable<GraphQLResult> =>
    withOwnHeaders$(sent, request).pipe(mergeMap((whole) => link.run({ ...whole, onStart, onStop, pause$ }, mayShare)));

  const handOverError = ({ message, at }: LinkLost): unknown => {
    const liveFor = Math.max(at - (startedAt ?? at), 0);
    return attemptError(new TransportConnectionError(message, RETRYABLE), {
      kind: request.kind,
      hasLeft: true,
      liveFor,
    });
  };

  return link$.pipe(
    // The link never completes, so the subscription's own completion passes it as a value.
    mergeMap((link) => run$(link).pipe(materialize())),
    dematerialize(),
    catchError((error: unknown) => {
      throw error instanceof LinkLost ? handOverError(error) : error;
    }),
  );
}

/**
 * Runs the subscriptions of all tabs with the same `name` through one tab's transport. Queries and mutations stay in
 * their own tab. When the leading tab goes away, subscriptions fail with a retryable error, and the next attempt runs
 * through another tab. Outside a browser page with Web Locks, it returns `transport` itself.
 *
 * @example
 * createClient({ transport: acrossTabs(webSocketTransport({ url }), { name: `orders:${userId}` }) });
 */
export function acrossTabs(transport: Transport, options: AcrossTabsOptions): Transport {
  const { name, shouldShare = () => true } = Object(options) as Partial<AcrossTabsOptions>;
  if (typeof transport !== 'function') throw new TypeError('acrossTabs needs a transport');
  if (typeof name !== 'string' || !name) {
    throw new TypeError('acrossTabs needs a name, which says whose subscriptions may be shared');
  }

  const tab = findTab();
  if (!tab) return transport;

  const links = new WeakMap<object, Observable<Link>>();
  const linkFor$ = ({ owner }: GraphQLRequest): Observable<Link> => {
    const key = owner ?? tab;
    const link$ =
      links.get(key) ??
      linkToLeader$({
        tab,
        names: namesFor(name, owner?.id),
        // Other tabs' requests come without an owner, and run as this tab's user.
        transport: owner ? (request) => transport({ ...request, owner }) : transport,
        userChanged$: owner?.changed$ ?? NEVER,
      });
    links.set(key, link$);
    return link$;
  };

  return (request) =>
    defer(() => {
      const sent = toSentRequest(request);
      if (!sent) return transport(request);
      // Pausing a shared stream would hold back the other tabs too.
      return throughLeader$(linkFor$(request), request, sent, !isExclusive(request) && shouldShare(request));
    });
}
