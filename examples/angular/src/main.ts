import { provideHttpClient } from '@angular/common/http';
import { inject, provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideEffects } from '@ngrx/effects';
import { provideState, provideStore, Store } from '@ngrx/store';
import { httpTransport, isSubscription, split, webSocketTransport } from 'rxgql';
import { httpClientTransport, provideGraphQL } from 'rxgql/angular';
import { App } from './app/app';
import * as effects from './app/effects';
import { board } from './app/state';

const url = `${location.origin}/graphql`;

const graphql = provideGraphQL(() => {
  const chosen = inject(Store).selectSignal(board.selectTransport);
  const live = split(
    () => chosen() === 'websocket',
    webSocketTransport({ url: url.replace('http', 'ws') }),
    httpTransport({ url }),
  );
  // Queries and mutations pass HttpClient's interceptors. Subscriptions do not: it would keep their whole body.
  return { transport: split(isSubscription, live, httpClientTransport({ url })) };
});

bootstrapApplication(App, {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideHttpClient(),
    provideStore(),
    provideState(board),
    provideEffects(effects),
    graphql,
  ],
}).catch(console.error);
