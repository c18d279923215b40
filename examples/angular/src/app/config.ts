import { provideHttpClient, withFetch } from '@angular/common/http';
import { inject, provideBrowserGlobalErrorListeners, type ApplicationConfig } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { provideRouter, withComponentInputBinding, type Routes } from '@angular/router';
import { httpTransport, isSubscription, split, webSocketTransport, withTokenRefresh } from 'rxgql';
import { provideGraphQL, withHydration } from 'rxgql/angular';
import { About } from './about';
import { Board } from './board';
import { FlightList } from './flight-list';
import { FlightsPage } from './flights-page';
import { Session } from './session';

const graphql = provideGraphQL(() => {
  const { user, credentials, newToken$, onToken, usesSocket } = inject(Session);
  const http = httpTransport({ url: '/graphql', headers: credentials });
  const live = usesSocket ? webSocketTransport({ url: '/graphql', connectionParams: credentials }) : http;
  return {
    user$: user,
    transport: split(isSubscription, live, http),
    middleware: [withTokenRefresh(newToken$, { onToken })],
  };
}, withHydration());

const routes: Routes = [
  { path: '', component: Board },
  {
    path: 'flights',
    component: FlightsPage,
    children: [
      { path: '', component: FlightList },
      { path: ':code', loadComponent: () => import('./flight-detail').then((module) => module.FlightDetail) },
    ],
  },
  { path: 'about', component: About },
];

export const config: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideClientHydration(),
    provideHttpClient(withFetch()),
    provideRouter(routes, withComponentInputBinding()),
    graphql,
  ],
};
