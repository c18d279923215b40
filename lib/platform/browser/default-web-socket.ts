import { endpointOf } from '../../errors/old-failure.js';
import type { WebSocketFactory } from '../web-socket.js';

/** The platform's own WebSocket, everywhere but on Node. */
export const defaultWebSocket: WebSocketFactory = (url, protocols, headers) => {
  if (Object.keys(headers).length) throw new TypeError('A browser cannot send WebSocket headers; use connectionParams');
  try {
    return new WebSocket(url, protocols);
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- The platform's error quotes the URL, which may hold a token.
    throw new TypeError(`Cannot open a WebSocket to ${endpointOf(url)}: ${(error as Error).name}`);
  }
};
