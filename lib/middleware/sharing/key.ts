// Tells whether two requests are the same, by a text that is equal exactly when they are.
import { dataOf, type GraphQLRequest, type HeaderMap } from '../../core/request.js';
import { isPlain } from '../../core/variables.js';

class Incomparable extends Error {}

/** Equal for equal values, in any order of keys. Throws for what it cannot see into, such as a file or a `Map`. */
function fingerprint(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function' || typeof value === 'symbol') throw new Incomparable();
  if (typeof value !== 'object' || !value) return `${typeof value} ${String(value)}`;
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === 'function') return `${value.constructor.name}(${fingerprint(toJSON.call(value))})`;
  if (!isPlain(value)) throw new Incomparable();
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(fingerprint).sort().join()}}`;
}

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
