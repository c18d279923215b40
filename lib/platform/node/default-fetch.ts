import type { Fetch } from '../types.js';
import { nodeFetch } from './fetch.js';
import { globalRoute } from './global-dispatcher.js';
import { runtimeFetch } from './runtime-fetch.js';

/** The global `fetch` and the global dispatcher, so that an application's proxy settings and mocks apply. */
export const defaultFetch: Fetch = /* @__PURE__ */ nodeFetch(runtimeFetch, globalRoute);
