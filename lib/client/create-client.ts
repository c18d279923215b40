import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import { defer, type Observable } from 'rxjs';
import { isIncremental, mergeIncremental } from '../incremental/merge-incremental.js';
import { operationOf } from '../document/find-operation.js';
import type { Middleware, RequestOptions, Transport } from '../operation/request.js';
import type { GraphQLResult } from '../operation/result.js';
import { building } from '../errors/retry-hints.js';

export interface ClientOptions {
  readonly transport: Transport;
  /** The first is outermost: it sees a request first, and its results last. */
  readonly middleware?: readonly Middleware[];
}

/** Makes a cold Observable of a document's results. The compiler demands the variables that the document requires. */
export type Execute = <TData = Record<string, unknown>, TVariables = object>(
  document: string | TypedDocumentNode<TData, TVariables>,
  ...options: Record<string, never> extends TVariables
    ? [options?: RequestOptions<NoInfer<TVariables>>]
    : [options: RequestOptions<NoInfer<TVariables>> & { readonly variables: NoInfer<TVariables> }]
) => Observable<GraphQLResult<TData>>;

/** The three differ only in what they tell the reader: the kind of operation comes from the document. */
export interface Client {
  readonly query$: Execute;
  readonly mutate$: Execute;
  readonly subscribe$: Execute;
}

/**
 * Makes a client, which is safe to destructure.
 *
 * @example
 * const { subscribe$ } = createClient({ transport: httpTransport({ url }) });
 * subscribe$('subscription { tick { id } }').pipe(retryWithBackoff(), toData()).subscribe(render);
 */
export function createClient({ transport, middleware = [] }: ClientOptions): Client {
  if (typeof transport !== 'function') throw new TypeError('createClient needs a transport');

  // Merging is innermost, so that middleware sees whole snapshots and each retry starts afresh.
  const send = middleware.reduceRight<Transport>(
    (next, wrap) => wrap(next),
    (request) =>
      request.kind === 'subscription' && !isIncremental(request)
        ? transport(request)
        : transport(request).pipe(mergeIncremental()),
  );
  const execute = ((document: string | TypedDocumentNode, options?: RequestOptions) => {
    const given = { ...building, ...options };
    return defer(() => send({ ...given, ...operationOf(document, given.operationName) }));
  }) as Execute;

  return { query$: execute, mutate$: execute, subscribe$: execute };
}
