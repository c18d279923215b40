import { catchError, concatAll, defer, from, map, mergeMap, of, tap, throwError, type Observable } from 'rxjs';
import { hasFiles } from '../operation/variables.js';
import { memoize } from '../support/memoize.js';
import type { GraphQLRequest, Middleware } from '../operation/request.js';
import { toErrors, type GraphQLResult } from '../operation/result.js';

export interface PersistedQueryOptions {
  /** Gives the lowercase hex SHA-256 of a text. Default: Web Crypto, which browsers offer only on https and localhost. */
  readonly sha256?: (query: string) => string | PromiseLike<string>;
}

const webSha256 = async (text: string): Promise<string> => {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
};

/** Whether the server refused the hash, and so ran nothing. Servers differ in status, and some give no code. */
const says = (answer: unknown, message: string, code: string): boolean => {
  const { data, errors } = Object(answer) as GraphQLResult;
  return !data && toErrors(errors).some((error) => error.message === message || error.extensions?.code === code);
};

/**
 * Sends the hash of a document in place of its text, and the text only if the server does not know the hash.
 * A server that says it does not support this gets plain requests from then on.
 */
export function withPersistedQueries({ sha256 }: PersistedQueryOptions = {}): Middleware {
  return (next) => {
    // A slot that is filled later, so that a hash which failed is not remembered.
    const slotOf = memoize((): { hash?: string } => ({}));
    let enabled = !!sha256 || !!(globalThis.crypto as Partial<Crypto> | undefined)?.subtle;

    const hashOf$ = (query: string): Observable<string> => {
      const slot = slotOf(query);
      const hash = slot.hash ?? (sha256 ?? webSha256)(query);
      return (typeof hash === 'string' ? of(hash) : from(hash)).pipe(tap((value) => (slot.hash = value)));
    };

    const attempt = (request: GraphQLRequest, sha256Hash: string, omitQuery: boolean): Observable<GraphQLResult> => {
      const extensions = { ...request.extensions, persistedQuery: { version: 1, sha256Hash } };
      const fallback = (answer: unknown): Observable<GraphQLResult> | undefined => {
        if (says(answer, 'PersistedQueryNotSupported', 'PERSISTED_QUERY_NOT_SUPPORTED')) {
          enabled = false;
          return next(request);
        }
        const missed = omitQuery && says(answer, 'PersistedQueryNotFound', 'PERSISTED_QUERY_NOT_FOUND');
        return missed ? attempt(request, sha256Hash, false) : undefined;
      };
      return next({ ...request, extensions, omitQuery }).pipe(
        map((result) => fallback(result) ?? of(result)),
        // Under some statuses a refusal is an error, which keeps the body's `errors`.
        catchError((error: unknown) => of(fallback(error) ?? throwError(() => error))),
        concatAll(),
      );
    };

    return (request) =>
      defer(() =>
        // A miss would send the files twice.
        enabled && !hasFiles(request)
          ? hashOf$(request.query).pipe(mergeMap((hash) => attempt(request, hash, true)))
          : next(request),
      );
  };
}
