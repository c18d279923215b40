import { loadUndici } from '#undici';
import type { WebSocketFactory } from '../web-socket.js';
import { environmentProxyLogins } from './global-dispatcher.js';
import type { Route } from './route.js';
import { undiciWebSocket } from './web-socket.js';

const findRoute = (): Route => ({ dispatcher: loadUndici().getGlobalDispatcher(), alsoSent: environmentProxyLogins() });

/** undici's WebSocket: Node 20 has none of its own, and that of later versions can send no ping frame. */
export const defaultWebSocket: WebSocketFactory = (...handshake) => undiciWebSocket(findRoute)(...handshake);
