import type { Fetch } from '../types.js';

/** Looks `fetch` up at each call, so that one patched in later is used. */
export const defaultFetch: Fetch = (url, init) => fetch(url, init);
