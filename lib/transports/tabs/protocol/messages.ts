// A follower holds the lock of its link, and pings the leader on the term's channel with the link's name. The leader
// answers on the link's channel, which then carries that follower's subscriptions in both directions.
import type { Observable } from 'rxjs';
import { dataOf, type GraphQLRequest, type HeaderMap } from '../../../core/request.js';
import type { GraphQLResult } from '../../../core/result.js';
import { copyForTab } from './copy.js';
import type { SentError } from './errors.js';

/** Runs a subscription in the leader. With `mayShare`, it may join an identical one of another tab. */
export type Run = (request: GraphQLRequest, mayShare: boolean) => Observable<GraphQLResult>;

/** A tab's way to the leader, which may be that tab itself. */
export interface Link {
  readonly run: Run;
  /** When the leader was last known to be there. */
  readonly heardAt: () => number;
}

export interface Ping {
  readonly link: string;
}

/** The `data` fields of a request, and its own headers. `onStart`, `onStop` and `pause$` become messages. */
export type SentRequest = GraphQLRequest & { readonly headers?: HeaderMap };

export interface Subscribe {
  readonly type: 'subscribe';
  readonly id: number;
  readonly request: SentRequest;
  readonly mayShare: boolean;
  readonly mayPause: boolean;
}

export type ToLeader =
  | Subscribe
  // Follows each pong, so that the leader sees a gap even if it was the follower's last message that was lost.
  | { readonly type: 'acknowledge' }
  | { readonly type: 'pause'; readonly id: number; readonly isPaused: boolean }
  | { readonly type: 'unsubscribe'; readonly id: number };

/** What happens to one subscription. */
export type Report =
  | { readonly type: 'start' }
  | { readonly type: 'stop'; readonly error?: SentError }
  | { readonly type: 'next'; readonly result: GraphQLResult }
  | { readonly type: 'error'; readonly error: SentError }
  | { readonly type: 'complete' };

export type ToFollower = { readonly type: 'pong' } | (Report & { readonly id: number });

/** What the leader needs of a request, apart from its headers. Nothing, if the request must run in its own tab. */
export function toSentRequest(request: GraphQLRequest): SentRequest | undefined {
  if (request.kind !== 'subscription' || request.onUploadProgress) return undefined;
  try {
    return copyForTab(dataOf(request) as SentRequest, 'request');
  } catch {
    // The transport can send such variables as their `toJSON` or its `json` option has them, or say why it cannot.
    return undefined;
  }
}
