// `#fetch` and `#web-socket`, everywhere but on Node.
import { endpointOf } from '../../errors/redact.js';
import type { Fetch, WebSocketFactory } from '../types.js';
import { toSocketUrl } from '../location.js';

/** Looks `fetch` up at each call, so that one patched in later is used. */
export const defaultFetch: Fetch = (url, init) => fetch(url, init);

export const defaultWebSocket: WebSocketFactory = (url, protocols, headers) => {
  if (Object.keys(headers).length) throw new TypeError('A browser cannot send WebSocket headers; use connectionParams');
  try {
    return new WebSocket(toSocketUrl(url), protocols);
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- The platform's error quotes the URL, which may hold a token.
    throw new TypeError(`Cannot open a WebSocket to ${endpointOf(url)}: ${(error as Error).name}`);
  }
};

/** A browser sends its page's `Origin` by itself. */
export const originHeaderFor: (url: string) => Record<string, string> = () => ({});
