export { queryStore } from './query-store.js';
export type { QueryStore, QueryStoreOptions, Target, WatchOptions } from './types.js';
