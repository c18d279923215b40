import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import { defer, tap, type Observable } from 'rxjs';
import { findOperation, isIncremental, type StringDocument } from '../core/document.js';
import type { Middleware, RequestOptions, Transport } from '../core/request.js';
import { isDatalessResult, type GraphQLResult } from '../core/result.js';
import { mergeIncremental } from '../incremental/merge-incremental.js';
import { reportStop } from '../operators/report-stop.js';
import { attemptBeingBuilt } from '../operators/resuming.js';

export interface ClientOptions {
  readonly transport: Transport;
  /** The first is outermost: it sees a request first, and its results last. */
  readonly middleware?: readonly Middleware[];
}

/** Makes a cold Observable of a document's results. The compiler demands the variables that the document requires. */
export type Execute = <TData = Record<string, unknown>, TVariables = object>(
  document: string | StringDocument<TData, TVariables> | TypedDocumentNode<TData, TVariables>,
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
  const runAttempt: Transport = (request) => {
    const hasWholeEvents = request.kind === 'subscription' && !isIncremental(request);
    const results$ = hasWholeEvents ? transport(request) : transport(request).pipe(mergeIncremental(request));
    return results$.pipe(reportStop(request));
  };
  const send = middleware.reduceRight((next, wrap) => wrap(next), runAttempt);

  const execute = ((document: string | StringDocument | TypedDocumentNode, options?: RequestOptions) => {
    const resumed = attemptBeingBuilt();
    // `Object.assign`, here and in the HTTP transport: on Node 20, a spread that gains keys is many times slower.
    const given: RequestOptions = Object.assign(resumed ? { resumes: true } : {}, options);
    const results$ = defer(() => send(Object.assign({}, given, findOperation(document, given.operationName))));
    if (!resumed) return results$;
    return results$.pipe(
      tap(({ data }) => {
        if (isDatalessResult(data)) resumed.lookalikes.add(data);
      }),
    );
  }) as Execute;

  return { query$: execute, mutate$: execute, subscribe$: execute };
}
