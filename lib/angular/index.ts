export { httpClientTransport, type HttpClientTransportOptions } from './http-client-transport.js';
export { injectGraphQL, provideGraphQL } from './provide-graphql.js';
