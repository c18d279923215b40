import { assertInInjectionContext, computed, DestroyRef, effect, inject, signal, untracked } from '@angular/core';
import type { Signal } from '@angular/core';
import { NEVER, Subscription, throwError, type Observable } from 'rxjs';
import { isObject } from '../core/result.js';
import type { State } from '../state/state.js';
import { keyOf } from '../store/query-store.js';
import type { TypedDocument, WatchOptions, WithVariables } from '../store/types.js';
import { injectOwnedStore } from './query-store.js';

type Status = 'idle' | 'loading' | 'reloading' | 'resolved' | 'error';

type Snapshot<T> =
  | { readonly status: 'idle'; readonly value: T }
  | { readonly status: 'loading' | 'reloading'; readonly value: T }
  | { readonly status: 'resolved'; readonly value: T }
  | { readonly status: 'error'; readonly error: Error };

/** A watched query as signals. From Angular 20 it can stand where a `Resource` is wanted. */
export interface GraphQLResource<T> {
  /** The data. It stays while it is reloaded, and when a reload fails. Reading it never throws. */
  readonly value: Signal<T>;
  /** `error` lasts from a failed attempt until a load succeeds, also while it is being retried. */
  readonly status: Signal<Status>;
  readonly error: Signal<Error | undefined>;
  readonly isLoading: Signal<boolean>;
  readonly snapshot: Signal<Snapshot<T>>;
  hasValue(this: T extends undefined ? this : never): this is GraphQLResource<Exclude<T, undefined>>;
  hasValue(): boolean;
  /** Loads the data again. Gives `false`, and does nothing, while it is idle or loading. */
  reload(): boolean;
}

export interface GraphQLResourceOptions {
  /** Keeps the previous variables' data as `value` while the first result for new ones loads. Default: `false`. */
  readonly keepPrevious?: boolean;
}

/** What the function of a resource has asked for. */
interface Asked {
  readonly key?: string;
  readonly states$: Observable<State<unknown>>;
  /** Equal for two requests that need no new watcher. Unset for a function that has thrown. */
  readonly identity?: string;
}

const IDLE: Asked = { states$: NEVER, identity: '' };

function statusOf(state: State<unknown> | undefined): Status {
  if (!state) return 'idle';
  if (state.status === 'ready') return state.refreshing ? 'reloading' : 'resolved';
  return state.status === 'loading' ? 'loading' : 'error';
}

const toError = (cause: unknown): Error =>
  isObject(cause) && 'message' in cause ? (cause as unknown as Error) : new Error(String(cause), { cause });

/**
 * Watches a query in the client's store. `options` may read signals, and the resource is idle while it gives `undefined`.
 *
 * @example
 * issues = graphqlResource(ISSUES, () => ({ variables: { project: this.project() } }), { keepPrevious: true });
 */
export function graphqlResource<TData = Record<string, unknown>, TVariables = object>(
  document: TypedDocument<TData, TVariables>,
  ...rest: Record<string, never> extends TVariables
    ? [options?: () => WatchOptions<NoInfer<TVariables>> | undefined, resourceOptions?: GraphQLResourceOptions]
    : [options: () => WithVariables<NoInfer<TVariables>> | undefined, resourceOptions?: GraphQLResourceOptions]
): GraphQLResource<TData | undefined> {
  const [options, resourceOptions] = rest;
  const resource = watchAsSignals(document as string, options as () => object, resourceOptions);
  return resource as GraphQLResource<TData | undefined>;
}

function watchAsSignals(
  document: string,
  options: () => WatchOptions<object> | undefined = () => ({}),
  { keepPrevious }: GraphQLResourceOptions = {},
): GraphQLResource<unknown> {
  assertInInjectionContext(graphqlResource);
  if (typeof options !== 'function') throw new TypeError('graphqlResource takes a function: () => ({ variables })');
  const { store, reload } = injectOwnedStore('graphqlResource');

  function readRequest(): Asked {
    try {
      const given = options();
      if (!given) return IDLE;
      const key = keyOf(document, given);
      return { key, states$: store.watch$(document, given), identity: JSON.stringify([key, given.tags]) };
    } catch (error) {
      return { states$: throwError(() => error) };
    }
  }
  const request = computed(readRequest, { equal: (a, b) => a.identity !== undefined && a.identity === b.identity });

  const state = signal<State<unknown> | undefined>(undefined);
  const watchers = new Subscription();
  let watcher: Subscription | undefined;

  function watch({ states$ }: Asked): void {
    let isFirst = true;
    const next = (latest: State<unknown>): void => {
      // Any later `loading` means that the user has changed, or that a load has failed.
      const previous = keepPrevious && isFirst && latest.status === 'loading' ? state()?.data : undefined;
      isFirst = false;
      state.set(previous === undefined ? latest : { ...latest, data: previous });
    };
    // The old watcher leaves last. It may be of the same result, and it hears of a change of user that the new one uncovers.
    const old = watcher;
    watcher = states$.subscribe({ next, error: (error: unknown) => state.set({ status: 'failed', error }) });
    old?.unsubscribe();
    watchers.add(watcher);
    if (states$ === NEVER) state.set(undefined);
  }

  // The first read subscribes, so that a remembered or hydrated result is there for the very first render. An effect alone
  // would come too late for that, and the constructor too early, before the component's inputs are set.
  const watching = computed(() => {
    const latest = request();
    if (!watchers.closed) untracked(() => watch(latest));
    return latest;
  });
  effect(() => void watching());
  inject(DestroyRef).onDestroy(() => watchers.unsubscribe());

  const current = computed(() => {
    watching();
    return state();
  });
  const value = computed(() => current()?.data);
  const status = computed(() => statusOf(current()));
  const error = computed(() => (status() === 'error' ? toError(current()?.error) : undefined));
  const isLoading = computed(() => status() === 'loading' || status() === 'reloading');

  return {
    value,
    status,
    error,
    isLoading,
    snapshot: computed(
      () => ({ status: status(), ...(error() ? { error: error() } : { value: value() }) }) as Snapshot<unknown>,
    ),
    hasValue: (() => value() !== undefined) as GraphQLResource<unknown>['hasValue'],
    reload: () =>
      untracked(() => {
        const { key } = watching();
        if (key === undefined || isLoading() || watchers.closed) return false;
        reload(key);
        return true;
      }),
  };
}
