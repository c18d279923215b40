export { graphqlResource, type GraphQLResource, type GraphQLResourceOptions } from './graphql-resource.js';
export { httpClientTransport, type HttpClientTransportOptions } from './http-client-transport.js';
export { withHydration, type HydrationOptions } from './hydration/with-hydration.js';
export { injectGraphQL, provideGraphQL, type GraphQLFeature } from './provide-graphql.js';
export { injectQueryStore, withQueryStore } from './query-store.js';
