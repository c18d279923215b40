export { liveState, type LiveSource } from './live-state.js';
export type { State } from './state.js';
export { toState } from './to-state.js';
export type { ChangesOptions } from './watch-changes.js';
