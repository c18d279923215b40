export { nodeNetwork, type NodeNetwork } from './network.js';
export type { CookieJar, NodeNetworkOptions, TlsOptions } from './network-options.js';
