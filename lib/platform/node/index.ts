export type { CookieJar } from './cookie-jar.js';
export { nodeNetwork, type NodeNetwork, type NodeNetworkOptions, type TlsOptions } from './network.js';
