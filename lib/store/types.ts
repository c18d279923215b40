import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import type { DocumentNode } from 'graphql';
import type { Observable, ObservableInput } from 'rxjs';
import type { ToDataOptions } from '../client/to-data.js';
import type { StringDocument } from '../core/document.js';
import type { RequestOptions } from '../core/request.js';
import type { State } from '../state/state.js';
import type { ChangesOptions } from '../state/watch-changes.js';

export interface QueryStoreOptions {
  /** For how many milliseconds a result is fresh, so that a new watcher does not load it again. Default: 0. */
  readonly staleAfter?: number;
  /** For how many milliseconds a result that no one watches is remembered. Default: 300,000. */
  readonly keepFor?: number;
  /** Each value reloads what is on show and stale, for instance when the window gets the focus. */
  readonly refresh$?: Observable<unknown>;
}

export interface WatchOptions<TVariables = Record<string, unknown>>
  extends Pick<RequestOptions<TVariables>, 'variables' | 'operationName' | 'hydrate'>, ToDataOptions {
  /** Names by which the result can be invalidated or updated, besides its document. */
  readonly tags?: readonly string[];
}

/** A document, with any variables, or a tag. */
export type Target = string | StringDocument | DocumentNode;

export type TypedDocument<TData, TVariables> =
  string | StringDocument<TData, TVariables> | TypedDocumentNode<TData, TVariables>;

/** The compiler demands the variables that a document requires. */
export type WithVariables<TVariables> =
  Record<string, never> extends TVariables
    ? WatchOptions<TVariables>
    : WatchOptions<TVariables> & { readonly variables: TVariables };

/** Remembers the last result of each document and variables, and knows when to ask again. Its members are safe to destructure. */
export interface QueryStore {
  /** Gives a remembered result at once, and loads it again if it is stale. Watchers share a request. It never completes. */
  readonly watch$: <TData = Record<string, unknown>, TVariables = object>(
    document: TypedDocument<TData, TVariables>,
    ...options: Record<string, never> extends TVariables
      ? [options?: WatchOptions<NoInfer<TVariables>>]
      : [options: WithVariables<NoInfer<TVariables>>]
  ) => Observable<State<TData>>;

  /** Reloads the targets that are on show, and marks the others stale. */
  readonly invalidate: (...targets: Target[]) => void;

  /** Writes to each remembered result of a target, with no request. `change` must leave `data` as it is. */
  readonly update: <TData = Record<string, unknown>, TVariables = Record<string, unknown>>(
    target: TypedDocument<TData, TVariables>,
    change: (data: NoInfer<TData>, variables: NoInfer<TVariables>) => NoInfer<TData>,
  ) => void;

  /** An operator for a mutation. It invalidates at each value, and when the mutation ends without one, since it may have run. */
  readonly invalidates: (...targets: Target[]) => <T>(source: Observable<T>) => Observable<T>;

  /**
   * Like `invalidates`, and shows `patch` over the data from the moment of subscribing. The patch goes at an error, or
   * once a load that began after the answer has come.
   */
  readonly optimistic: <TData = Record<string, unknown>, TVariables = Record<string, unknown>>(
    target: TypedDocument<TData, TVariables>,
    patch: (data: NoInfer<TData>, variables: NoInfer<TVariables>) => NoInfer<TData>,
  ) => <T>(source: Observable<T>) => Observable<T>;

  /** Keeps an `endless` subscription running, and invalidates the targets at each of its events and each start. */
  readonly follow$: <TEvent>(
    changes: (options: ChangesOptions & { readonly endless: true }) => ObservableInput<TEvent>,
    ...targets: Target[]
  ) => Observable<State<TEvent>>;
}
