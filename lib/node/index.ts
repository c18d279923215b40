export type { CookieJar } from './cookies.js';
export { nodeNetwork, type NodeNetwork, type NodeNetworkOptions, type TlsOptions } from './network.js';
