// Hydration wraps the user's middleware on both sides. Results are recorded and replayed inside it, as the transport
// gave them: a `Date` that `withScalars` made would reach the browser as a string. All else happens outside it.
import { checkNumbers } from '../../core/options.js';
import { isOnServer } from '../on-server.js';
import type { GraphQLFeature } from '../provide-graphql.js';
import { recording } from './recording.js';
import { firstUserWithin, renderTimeout } from './render-timeout.js';
import { replaying } from './replaying.js';
import { nextStateKey } from './transfer.js';

export interface HydrationOptions {
  /**
   * How long a server render waits for a query or mutation. `retryWithBackoff` gives up after half of it. 0 turns both
   * off. Default: 4000.
   */
  readonly timeout?: number;
}

/**
 * Hands the query results of a server render to the browser, which uses each once. On the server, a subscription is
 * not sent, and a backend that is down delays the render by a few seconds at most.
 *
 * @example
 * provideGraphQL(() => ({ transport: httpTransport({ url: '/graphql' }) }), withHydration());
 */
export function withHydration({ timeout = 4000 }: HydrationOptions = {}): GraphQLFeature {
  checkNumbers({ timeout });
  return {
    configure: ({ middleware = [], ...options }) => {
      const { outer, inner } = (isOnServer() ? recording : replaying)(nextStateKey());
      if (!isOnServer()) return { ...options, middleware: [outer, ...middleware, inner] };
      const user$ = options.user$ && firstUserWithin(timeout, options.user$);
      return { ...options, user$, middleware: [outer, renderTimeout(timeout), ...middleware, inner] };
    },
  };
}
