import type { GraphQLFormattedError } from 'graphql';
import { catchError, mergeMap, tap, throwError, type Observable } from 'rxjs';
import { resolve$ } from '../core/callbacks.js';
import { memoize } from '../core/document.js';
import type { GraphQLRequest, Middleware } from '../core/request.js';
import { toErrors, type GraphQLResult } from '../core/result.js';
import { sendingOrder } from '../core/sending-order.js';
import { encodeText } from '../core/text-codec.js';
import { hasFiles } from '../core/variables.js';

export interface PersistedQueryOptions {
  /** Gives the lowercase hex SHA-256 of a text. Default: Web Crypto, which browsers offer only on https and localhost. */
  readonly sha256?: (query: string) => string | PromiseLike<string>;
}

const webSha256 = async (text: string): Promise<string> => {
  const digest = await crypto.subtle.digest('SHA-256', encodeText(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
};

/**
 * Whether a result or an error refuses the hash. The server then has no document, so nothing can have run. An error with
 * a path comes from a service behind a resolver instead. Servers differ in status, and some give no code.
 */
function refuses(answer: unknown, message: string, code: string): boolean {
  const { data, errors } = Object(answer) as GraphQLResult;
  const isMatch = (error: GraphQLFormattedError): boolean =>
    !error.path && (error.message === message || error.extensions?.code === code);
  return !data && toErrors(errors).some(isMatch);
}

const isUnsupported = (answer: unknown): boolean =>
  refuses(answer, 'PersistedQueryNotSupported', 'PERSISTED_QUERY_NOT_SUPPORTED');
const isUnknown = (answer: unknown): boolean => refuses(answer, 'PersistedQueryNotFound', 'PERSISTED_QUERY_NOT_FOUND');

/** A document's hash, or nothing for a request that goes plain. */
type Hash = string | undefined;

/**
 * Sends the hash of a document in place of its text, and the text only if the server does not know the hash.
 * A server that says it does not support this gets plain requests from then on.
 */
export function withPersistedQueries({ sha256 }: PersistedQueryOptions = {}): Middleware {
  return (next) => {
    // A slot is filled only by a hash that succeeded, so that a failure is not remembered.
    const slotOf = memoize((): { hash?: string } => ({}));
    const inOrder = sendingOrder();
    let isEnabled = !!sha256 || !!(globalThis.crypto as Partial<Crypto> | undefined)?.subtle;

    const hashOf = (request: GraphQLRequest): Hash | PromiseLike<Hash> => {
      // A miss would send an upload's files twice.
      if (!isEnabled || request.isTrusted || request.omitQuery === false || hasFiles(request)) return undefined;
      const slot = slotOf(request.query);
      const remember = (hash: string): string => (slot.hash = hash);
      const hash = slot.hash ?? (sha256 ?? webSha256)(request.query);
      return typeof hash === 'string' ? remember(hash) : hash.then(remember);
    };

    const send$ = (request: GraphQLRequest, sha256Hash: string, omitQuery: boolean): Observable<GraphQLResult> => {
      const extensions = { ...request.extensions, persistedQuery: { version: 1, sha256Hash } };
      const needsText = (answer: unknown): boolean => omitQuery && isUnknown(answer);
      return next({ ...request, extensions, omitQuery }).pipe(
        // A refusal is a result under some statuses and an error under others, so both take the same way from here.
        tap((result) => {
          // eslint-disable-next-line @typescript-eslint/only-throw-error -- It is caught right below.
          if (result.errors && (isUnsupported(result) || needsText(result))) throw result;
        }),
        catchError((answer: unknown) => {
          if (needsText(answer)) return send$(request, sha256Hash, false);
          if (!isUnsupported(answer)) return throwError(() => answer);
          isEnabled = false;
          return next(request);
        }),
      );
    };

    return (request) =>
      resolve$<Hash>(() => hashOf(request), 'sha256').pipe(
        inOrder(request),
        mergeMap((hash) => (hash === undefined ? next(request) : send$(request, hash, true))),
      );
  };
}
