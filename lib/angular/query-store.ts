// Each provided client has one store, made at its first use. An app that imports nothing of this file bundles no store.
import { assertInInjectionContext, DestroyRef, inject, NgZone } from '@angular/core';
import type { ClientOptions } from '../client/create-client.js';
import type { BackoffOptions } from '../recovery/retry.js';
import { checkStoreOptions, createStore, type OwnedStore } from '../store/query-store.js';
import type { QueryStore, QueryStoreOptions } from '../store/types.js';
import { injectProvided, type GraphQLFeature, type Provided } from './provide-graphql.js';

/** What `withQueryStore` adds to the client's options. */
interface WithStore extends ClientOptions {
  readonly storeArguments?: [options?: QueryStoreOptions, backoff?: BackoffOptions];
}

const stores = /* @__PURE__ */ new WeakMap<Provided, OwnedStore>();

/**
 * Sets the options of the client's store, which are those of `queryStore`.
 *
 * @example
 * provideGraphQL(() => ({ transport }), withQueryStore({ staleAfter: 30_000 }));
 */
export function withQueryStore(options?: QueryStoreOptions, backoff?: BackoffOptions): GraphQLFeature {
  checkStoreOptions(options, backoff);
  return { configure: (given): WithStore => ({ ...given, storeArguments: [options, backoff] }) };
}

export function injectOwnedStore(caller: string): OwnedStore {
  const provided = injectProvided(caller);
  const known = stores.get(provided);
  if (known) return known;

  const { storeArguments = [] }: WithStore = provided.options;
  // Its timer runs in the zone in which it is made.
  const owned = inject(NgZone).runOutsideAngular(() => createStore(provided.client, ...storeArguments));
  provided.injector.get(DestroyRef).onDestroy(owned.close);
  stores.set(provided, owned);
  return owned;
}

/** Injects the query store of the nearest `provideGraphQL`. */
export function injectQueryStore(): QueryStore {
  assertInInjectionContext(injectQueryStore);
  return injectOwnedStore('injectQueryStore').store;
}
