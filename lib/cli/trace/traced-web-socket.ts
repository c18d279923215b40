import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { isObject } from '../../core/result.js';
import { alsoSentWith } from '../../errors/redact.js';
import type { WebSocketFactory } from '../../platform/types.js';
import { messageOf } from '../exit.js';
import { HIDDEN } from './named-strings.js';
import { parsed, type Trace } from './trace.js';

/** AppSync and Phoenix offer their credentials, in base64, as a further subprotocol. */
const PUBLIC_SUBPROTOCOLS = ['graphql-transport-ws', 'graphql-ws', 'phoenix', 'actioncable-v1-json'];

const HEARTBEAT_TYPES: unknown[] = ['ping', 'pong', 'ka'];

/** Phoenix keeps the topic `phoenix` for its heartbeats. */
function isHeartbeat(text: string): boolean {
  const message = parsed(text);
  return Array.isArray(message)
    ? message[2] === 'phoenix'
    : isObject(message) && HEARTBEAT_TYPES.includes(message.type);
}

const shownSubprotocol = (name: string): string => (PUBLIC_SUBPROTOCOLS.includes(name) ? name : HIDDEN);

/** Ping and pong frames are not events of a WebSocket. undici reports them on diagnostics channels. */
function traceControlFrames(socket: WebSocket, trace: Trace): void {
  for (const frame of ['ping', 'pong']) {
    const channel = `undici:websocket:${frame}`;
    const onFrame = (report: unknown): void => {
      if (isObject(report) && report.websocket === socket) trace.line('<', `${frame} frame`, 'heartbeat');
    };
    subscribe(channel, onFrame);
    socket.addEventListener('close', () => unsubscribe(channel, onFrame));
  }
}

/** Opens sockets that show their upgrade, their messages and their end. */
export const tracedWebSocket =
  (webSocket: WebSocketFactory, trace: Trace): WebSocketFactory =>
  (url, protocols, headers, maxMessageSize) => {
    trace.secrets.learn({ secret: protocols.filter((name) => !PUBLIC_SUBPROTOCOLS.includes(name)) });
    trace.request('GET', url, headers);
    if (protocols.length) trace.line('>', `sec-websocket-protocol: ${protocols.map(shownSubprotocol).join(', ')}`);

    const socket = webSocket(url, protocols, headers, maxMessageSize) as WebSocket;
    traceControlFrames(socket, trace);

    socket.addEventListener('open', () => {
      trace.secrets.learn(alsoSentWith(socket));
      trace.line('<', '101 Switching Protocols');
      if (socket.protocol) trace.line('<', `sec-websocket-protocol: ${shownSubprotocol(socket.protocol)}`);
    });
    socket.addEventListener('message', ({ data }: MessageEvent<string | ArrayBuffer>) => {
      const text = typeof data === 'string' ? data : Buffer.from(data).toString();
      trace.line('<', text, isHeartbeat(text) ? 'heartbeat' : undefined);
    });
    socket.addEventListener('error', (event) => {
      const { error } = event as { error?: unknown };
      trace.secrets.learn(alsoSentWith(socket));
      if (error) trace.line('*', messageOf(error));
    });
    socket.addEventListener('close', ({ code, reason }) => trace.line('*', `Closed with ${code} ${reason}`.trim()));

    const sendUntraced = socket.send.bind(socket);
    const send = (text: string): void => {
      trace.sent(text, isHeartbeat(text) ? 'heartbeat' : undefined);
      sendUntraced(text);
    };
    return Object.defineProperty(socket, 'send', { value: send });
  };
