import { provideHttpClient, withFetch } from '@angular/common/http';
import { inject, provideBrowserGlobalErrorListeners, type ApplicationConfig } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { httpTransport, isSubscription, split, webSocketTransport, withTokenRefresh } from 'rxgql';
import { provideGraphQL, withHydration } from 'rxgql/angular';
import { Session } from './session';

const graphql = provideGraphQL(() => {
  const { credentials, refresh, usesSocket } = inject(Session);
  const http = httpTransport({ url: '/graphql', headers: credentials });
  const live = usesSocket ? webSocketTransport({ url: '/graphql', connectionParams: credentials }) : http;
  return { transport: split(isSubscription, live, http), middleware: [withTokenRefresh(refresh)] };
}, withHydration());

export const config: ApplicationConfig = {
  providers: [provideBrowserGlobalErrorListeners(), provideClientHydration(), provideHttpClient(withFetch()), graphql],
};
