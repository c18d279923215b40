// Tells whether two requests are the same, by a text that is equal exactly when they are.
import { fingerprint } from '../../core/fingerprint.js';
import { dataOf, type GraphQLRequest, type HeaderMap } from '../../core/request.js';

/** As pairs, since a header that is unset overrides the transport's, unlike one that is absent. */
export const headersKey = (headers: HeaderMap): string => fingerprint(Object.entries(headers).sort());

/** Nothing, if the request cannot be compared. The transport then says what is wrong with it, if anything is. */
export function requestKey(request: GraphQLRequest, ownHeaders: HeaderMap): string | undefined {
  const data = { ...dataOf(request), variables: request.variables ?? {}, extensions: request.extensions ?? {} };
  try {
    return fingerprint([data, request.owner?.id]) + headersKey(ownHeaders);
  } catch {
    return undefined;
  }
}
