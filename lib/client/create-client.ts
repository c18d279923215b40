import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import { catchError, defer, type MonoTypeOperatorFunction, type Observable } from 'rxjs';
import { deliverIn } from '../core/async-context.js';
import { findOperation, mayBeIncremental, requireText, type StringDocument } from '../core/document.js';
import { currentInterceptors } from '../core/intercept.js';
import type { GraphQLRequest, Middleware, OperationKind, RequestOptions, Transport } from '../core/request.js';
import type { GraphQLResult } from '../core/result.js';
import { snapshot } from '../core/variables.js';
import { failWithHints$ } from '../errors/retry-hints.js';
import { mergeIncremental } from '../incremental/merge-incremental.js';
import { keepingEndless } from '../recovery/endless.js';
import { asAttempt } from '../recovery/progress.js';
import { followUser } from './user.js';

export interface ClientOptions {
  readonly transport: Transport;
  /** The first is outermost: it sees a request first, and its results last. */
  readonly middleware?: readonly Middleware[];
  /**
   * The id of the signed-in user, or `null`. Operations wait for its first value. When it changes, nothing that was asked
   * for under the old user is sent, and running queries and subscriptions fail with a `UserChangedError`.
   */
  readonly user$?: Observable<string | null>;
}

/** Makes a cold Observable of a document's results. The compiler demands the variables that the document requires. */
export type Execute = <TData = Record<string, unknown>, TVariables = object>(
  document: string | StringDocument<TData, TVariables> | TypedDocumentNode<TData, TVariables>,
  ...options: Record<string, never> extends TVariables
    ? [options?: RequestOptions<NoInfer<TVariables>>]
    : [options: RequestOptions<NoInfer<TVariables>> & { readonly variables: NoInfer<TVariables> }]
) => Observable<GraphQLResult<TData>>;

/** The kind of operation comes from the document. Only for one that has nothing but a hash does the method give it. */
export interface Client {
  readonly query$: Execute;
  readonly mutate$: Execute;
  readonly subscribe$: Execute;
  /** The current user, and each change. Only a client that was given `user$` has it. */
  readonly user$?: Observable<string | null>;
}

const behind = (middleware: readonly Middleware[], transport: Transport): Transport =>
  middleware.reduceRight((next, wrap) => wrap(next), transport);

/** The options as they are now. The request may be sent much later, and the caller may change its objects meanwhile. */
function copyOf(options: RequestOptions): RequestOptions {
  const copy: Record<string, unknown> = Object.assign({}, options as Record<string, unknown>);
  for (const name of ['variables', 'extensions', 'headers']) copy[name] &&= snapshot(copy[name]);
  return copy;
}

/** Sends a new request for each subscriber. When `retryWithBackoff` subscribes again, a mutation keeps the one it had. */
function run$(send: Transport, newRequest: () => GraphQLRequest): Observable<GraphQLResult> {
  let retried: GraphQLRequest | undefined;

  // The retry subscribes while its wait is emitting.
  const keeping = (request: GraphQLRequest): MonoTypeOperatorFunction<unknown> =>
    deliverIn((emit) => {
      retried = request;
      emit();
      retried = undefined;
    });

  return defer(() => {
    const request = retried ?? newRequest();
    retried = undefined;
    if (request.kind !== 'mutation') return send(request);
    return send(request).pipe(catchError((error: unknown) => failWithHints$(error, { aroundWait: keeping(request) })));
  });
}

/**
 * Makes a client, which is safe to destructure.
 *
 * @example
 * const { subscribe$ } = createClient({ transport: httpTransport({ url }) });
 * subscribe$('subscription { tick { id } }').pipe(retryWithBackoff(), toData()).subscribe(render);
 */
export function createClient(options: ClientOptions): Client {
  return createClientBehind([], options);
}

/** `outermost` is middleware that also sees the wait for the first user, and the error at a change of user. */
export function createClientBehind(
  outermost: Middleware[],
  { transport, middleware = [], user$ }: ClientOptions,
): Client {
  if (typeof transport !== 'function') throw new TypeError('createClient needs a transport');

  // Merging is innermost, so that middleware sees whole snapshots and each retry starts afresh.
  const merging: Transport = (request) => {
    if (!request.isTrusted) requireText(request, 'A client without withTrustedDocuments');
    const hasWholeEvents = request.kind === 'subscription' && !mayBeIncremental(request);
    return hasWholeEvents ? transport(request) : transport(request).pipe(mergeIncremental(request));
  };
  const users = user$ && followUser(user$);
  const layers = [...outermost, ...(users ? [users.middleware] : []), ...middleware];
  const send = behind(layers, asAttempt(keepingEndless(merging)));

  const executing = (kind: OperationKind): Execute =>
    ((document: string | StringDocument | TypedDocumentNode, options?: RequestOptions) => {
      // `Object.assign`, here and in the HTTP transport: on Node 20, a spread that gains keys is many times slower.
      const given: Partial<GraphQLRequest> = Object.assign({}, options);
      const interceptors = given.intercept ? [...currentInterceptors(), given.intercept] : currentInterceptors();
      const newRequest = (): GraphQLRequest =>
        Object.assign(copyOf(given), findOperation(document, given.operationName, kind));
      return run$(behind(interceptors, send), newRequest);
    }) as Execute;

  return {
    query$: executing('query'),
    mutate$: executing('mutation'),
    subscribe$: executing('subscription'),
    ...(users && { user$: users.user$ }),
  };
}
