import type { Dispatcher } from 'undici';
import type { Fetch } from '../fetch.js';
import { nodeFetch } from './fetch.js';
import { loadUndici } from './load-undici.cjs';

/** Node's `fetch` has set this by the time it dispatches, which spares loading undici. A test sandbox hides it. */
const globalDispatcher = (): Dispatcher =>
  (globalThis as Record<symbol, Dispatcher | undefined>)[Symbol.for('undici.globalDispatcher.1')] ??
  loadUndici().getGlobalDispatcher();

/** The global `fetch` and the global dispatcher, so that an application's proxy settings and mocks apply. */
export const defaultFetch: Fetch = (url, init) => nodeFetch(fetch, globalDispatcher)(url, init);
