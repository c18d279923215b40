import { defer, finalize, identity, skipWhile } from 'rxjs';
import { isIncremental } from '../../../document/find-operation.js';
import { withSharing } from '../../../middleware/with-sharing.js';
import { paramsOf, type Transport } from '../../../operation/request.js';
import { asText, type GraphQLResult } from '../../../operation/result.js';
import type { Run } from '../protocol/messages.js';

/** Whether a payload of `@defer` or `@stream` adds to an earlier one. */
const isPatch = (payload: GraphQLResult): boolean =>
  'path' in payload || 'incremental' in payload || ('hasNext' in payload && !payload.data);

/**
 * Shares identical subscriptions between tabs. Call the result once for each tab.
 *
 * Within a tab, a transport runs an operation for each subscriber. So streams are shared in lanes: a tab's first copy
 * of a subscription joins the first copies of other tabs, its second copy their second, and so on.
 */
export function sharingBetweenTabs(transport: Transport): () => Run {
  const lanes: Transport[] = [];

  return () => {
    const taken = new Set<string>();

    const inFreeLane: Transport = (request) => {
      const key = asText([paramsOf(request), request.headers]);
      let lane = 0;
      while (taken.has(`${lane} ${key}`)) lane++;
      const place = `${lane} ${key}`;
      taken.add(place);
      const shared = (lanes[lane] ??= withSharing()(transport));
      return defer(() => shared(request)).pipe(finalize(() => taken.delete(place)));
    };

    return (request, mayShare) =>
      defer(() => {
        if (!mayShare) return transport(request);
        // A tab that joins in the middle of a deferred event has nothing to apply the rest of it to.
        return inFreeLane(request).pipe(isIncremental(request) ? skipWhile(isPatch) : identity);
      });
  };
}
