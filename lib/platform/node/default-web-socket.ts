import type { WebSocketFactory } from '../web-socket.js';
import { undiciWebSocket } from './web-socket.js';

/** undici's WebSocket: Node 20 has none of its own, and that of later versions can send no ping frame. */
export const defaultWebSocket: WebSocketFactory = (...handshake) => undiciWebSocket()(...handshake);
