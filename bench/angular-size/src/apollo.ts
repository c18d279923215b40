// The app of rxgql.ts with apollo-angular. It cannot do without its cache, or without HttpClient for its HttpLink.
import { provideHttpClient } from '@angular/common/http';
import { Component, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { ApolloLink, InMemoryCache } from '@apollo/client';
import { RetryLink } from '@apollo/client/link/retry';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { Apollo, gql, provideApollo } from 'apollo-angular';
import { HttpLink } from 'apollo-angular/http';
import { createClient } from 'graphql-ws';

const HERO = gql<{ hero: { name: string } | null }, { episode: string }>`
  query ($episode: Episode) {
    hero(episode: $episode) {
      name
    }
  }
`;
const REVIEWS = gql<{ reviewAdded: { stars: number } }, Record<string, never>>`
  subscription {
    reviewAdded {
      stars
    }
  }
`;

@Component({
  selector: 'app-root',
  template: '{{ query()?.data?.hero?.name }}: {{ event()?.data?.reviewAdded?.stars }}',
})
class App {
  private readonly apollo = inject(Apollo);
  protected readonly query = toSignal(this.apollo.query({ query: HERO, variables: { episode: 'JEDI' } }));
  protected readonly event = toSignal(this.apollo.subscribe({ query: REVIEWS }));
}

const apolloOptions = () => ({
  cache: new InMemoryCache(),
  link: new RetryLink().split(
    ({ operationType }: ApolloLink.Operation) => operationType === 'subscription',
    new GraphQLWsLink(createClient({ url: 'wss://example.com/graphql' })),
    inject(HttpLink).create({ uri: 'https://example.com/graphql' }),
  ),
});

void bootstrapApplication(App, { providers: [provideHttpClient(), provideApollo(apolloOptions)] });
