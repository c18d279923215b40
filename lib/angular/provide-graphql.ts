import { assertInInjectionContext, inject, InjectionToken, Injector, isSignal, NgZone, untracked } from '@angular/core';
import type { Provider, Signal } from '@angular/core';
import { takeUntilDestroyed, toObservable } from '@angular/core/rxjs-interop';
import { defer, isObservable, type Observable } from 'rxjs';
import { createClientBehind, type Client, type ClientOptions } from '../client/create-client.js';
import type { UserSource } from '../client/user.js';
import type { Middleware } from '../core/request.js';
import { inApplication } from './in-application.js';
import { isOnServer, onServer } from './on-server.js';
import { keepOutOfZone } from './zone.js';

/** A client, with what its store is made from if the app ever asks for one. */
export interface Provided {
  readonly client: Client;
  readonly options: ClientOptions;
  readonly injector: Injector;
}

const PROVIDED = /* @__PURE__ */ new InjectionToken<Provided>('rxgql client');

/** An addition to `provideGraphQL`, such as `withHydration()`. */
export interface GraphQLFeature {
  /** Changes the options that the factory gave. It runs in the same injection context, once for each client. */
  readonly configure: (options: ClientOptions) => ClientOptions;
}

/** The options of `createClient`, where `user$` may also be a signal. */
interface ProvidedOptions extends Omit<ClientOptions, 'user$'> {
  readonly user$?: Observable<string | null> | Signal<string | null>;
}

/**
 * Makes `user$` an Observable that ends with the injector. Angular reports the change of a signal only at its next change
 * detection, so the client also reads it through `getValue`.
 */
function withUserSource({ user$, ...options }: ProvidedOptions): ClientOptions {
  if (isSignal(user$)) {
    return { ...options, user$: Object.assign(toObservable(user$), { getValue: () => untracked(user$) }) };
  }
  if (!isObservable(user$)) return { ...options, user$ };
  const getValue = (user$ as UserSource).getValue?.bind(user$);
  return { ...options, user$: Object.assign(user$.pipe(takeUntilDestroyed()), { getValue }) };
}

const isFeature = (value: Partial<GraphQLFeature> | undefined): boolean => typeof value?.configure === 'function';

/**
 * Provides a client to an application, a route or a component. The factory runs at the first `injectGraphQL()`, and
 * may call `inject()`.
 *
 * Connections and timers run outside the zone, and results arrive inside it. A query or mutation holds a pending task;
 * a subscription never does. Destroying the injector completes the running operations.
 *
 * @example
 * providers: [provideGraphQL(() => ({ transport: httpTransport({ url: inject(API_URL) }) }), withHydration())];
 */
export function provideGraphQL(factory: () => ProvidedOptions, ...features: GraphQLFeature[]): Provider {
  if (typeof factory !== 'function') {
    throw new TypeError('provideGraphQL takes a function that returns the options: () => ({ transport })');
  }
  if (!features.every(isFeature)) {
    throw new TypeError('After its function, provideGraphQL takes only features, such as withHydration()');
  }
  const useFactory = (): Provided => {
    const zone = inject(NgZone);
    // Before the factory, so that operations complete before a hook of its own closes their socket.
    const outermost = isOnServer() ? [inApplication(), onServer()] : [inApplication()];
    // Middleware may come back inside the zone, as after a token refresh, and so may a transport, as on `restart()`.
    const innermost: Middleware = (next) => (request) => defer(() => next(request)).pipe(keepOutOfZone(zone));
    const options = features.reduce((given, feature) => feature.configure(given), withUserSource(factory()));
    const client = createClientBehind(outermost, {
      ...options,
      middleware: [...(options.middleware ?? []), innermost],
    });
    return { client, options, injector: inject(Injector) };
  };
  return { provide: PROVIDED, useFactory };
}

/**
 * Injects the client of the nearest `provideGraphQL`.
 *
 * @example
 * readonly ticks = toSignal(injectGraphQL().subscribe$(doc).pipe(retryWithBackoff(), toData()));
 */
export function injectGraphQL(): Client {
  assertInInjectionContext(injectGraphQL);
  return injectProvided('injectGraphQL').client;
}

export function injectProvided(caller: string): Provided {
  const provided = inject(PROVIDED, { optional: true });
  if (!provided) throw new Error(`${caller} found no client; add provideGraphQL(...) to the providers`);
  return provided;
}
