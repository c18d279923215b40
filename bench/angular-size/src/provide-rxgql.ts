import { httpTransport, isSubscription, split, webSocketTransport } from 'rxgql';
import { provideGraphQL } from 'rxgql/angular';

export const provideRxgql = () =>
  provideGraphQL(() => ({
    transport: split(
      isSubscription,
      webSocketTransport({ url: 'wss://example.com/graphql' }),
      httpTransport({ url: 'https://example.com/graphql' }),
    ),
  }));
