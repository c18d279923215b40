import { catchError, defer, identity, skipWhile, tap } from 'rxjs';
import { isIncremental } from '../../../core/document.js';
import { paramsOf, type Transport } from '../../../core/request.js';
import { asText, isObject, type GraphQLResult } from '../../../core/result.js';
import { withSharing } from '../../../middleware/sharing/with-sharing.js';
import { keepingEndless } from '../../../recovery/endless.js';
import type { Run } from '../protocol/messages.js';

/** Whether a payload of `@defer` or `@stream` adds to an earlier one. */
const isPatch = (payload: GraphQLResult): boolean =>
  'path' in payload || 'incremental' in payload || ('hasNext' in payload && !payload.data);

/**
 * `withSharing` keeps apart requests whose credentials were renewed at different times. Each tab renews at a time of its
 * own, so after one expiry no two tabs would share again. Here they share regardless, and a stream is opened as of the
 * latest renewal. A tab that joins a stream from before its own renewal, only to see it refused, gets a new one.
 */
function sharingAcrossRenewals(transport: Transport): Transport {
  let latestRenewal: number | undefined;
  /** For the error of each refused stream, the renewal that the stream was opened with. */
  const refusals = new WeakMap<object, number>();

  const shared = withSharing()((request) => {
    const credentialsRenewedAt = latestRenewal;
    const noteRefusal = (error: unknown): void => {
      if (isObject(error) && error.needsCredentials) refusals.set(error, credentialsRenewedAt ?? -Infinity);
    };
    return transport({ ...request, credentialsRenewedAt }).pipe(tap({ error: noteRefusal }));
  });

  return ({ credentialsRenewedAt: renewedAt, ...request }) => {
    if (renewedAt === undefined) return shared(request);
    latestRenewal = Math.max(renewedAt, latestRenewal ?? renewedAt);
    let hasDelivered = false;
    return shared(request).pipe(
      tap(() => (hasDelivered = true)),
      catchError((error: unknown) => {
        const wasStale = (refusals.get(error as object) ?? Infinity) < renewedAt;
        if (hasDelivered || !wasStale) throw error;
        return shared(request);
      }),
    );
  };
}

/**
 * Shares identical subscriptions between tabs. Call the result once for each tab.
 *
 * Within a tab, a transport runs an operation for each subscriber. So streams are shared in lanes: a tab's first copy
 * of a subscription joins the first copies of other tabs, its second copy their second, and so on.
 */
export function sharingBetweenTabs(given: Transport): () => Run {
  // The asking tab's client would do this too, but only here can the server's words be redacted.
  const transport = keepingEndless(given);
  const lanes: Transport[] = [];

  return () => {
    const taken = new Set<string>();

    const inFreeLane: Transport = (request) => {
      const key = asText([paramsOf(request), request.headers]);
      let lane = 0;
      while (taken.has(`${lane} ${key}`)) lane++;
      const place = `${lane} ${key}`;
      taken.add(place);
      // Before the subscriber hears of the end, so that one who asks again at once gets the same lane.
      const free = (): boolean => taken.delete(place);
      const shared = (lanes[lane] ??= sharingAcrossRenewals(transport));
      return shared(request).pipe(tap({ error: free, complete: free, unsubscribe: free }));
    };

    return (request, mayShare) =>
      defer(() => {
        if (!mayShare) return transport(request);
        // A tab that joins in the middle of a deferred event has nothing to apply the rest of it to.
        return inFreeLane(request).pipe(isIncremental(request) ? skipWhile(isPatch) : identity);
      });
  };
}
