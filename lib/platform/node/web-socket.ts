// Opens sockets with undici, and adds what its WebSocket leaves out: the reason for a failure, ping frames with a
// deadline, and a `close()` that cannot hang on a frozen link.
import type { Socket } from 'node:net';
import { firstValueFrom, fromEvent, merge, type Subscription } from 'rxjs';
import type { Dispatcher } from 'undici';
import { loadUndici } from '#undici';
import { checkNumbers, MAX_MESSAGE_SIZE } from '../../core/options.js';
import { TransportProtocolError } from '../../errors/classes.js';
import { ALSO_SENT, endpointOf, redactor } from '../../errors/redact.js';
import { resolveUrl } from '../location.js';
import type { WebSocketFactory } from '../types.js';
import { framePings$ } from './frame-pings.js';
import { basicAuthorizationOf, type Route } from './route.js';
import { isGraphQLProtocol } from './upgrade-errors.js';
import { watchUpgrade } from './upgrade.js';

const FRAME_PING_INTERVAL = 20_000;

/** How long a server gets for its half of the closing handshake. */
const CLOSING_TIME = 1000;

/** undici's own limit. It reads that from the dispatcher, so a dispatcher of ours must repeat it. */
const MAX_FRAGMENTS = 131_072;

/** The connection under a WebSocket, once the server has upgraded it. */
interface Link {
  readonly tcp: Socket;
  /** Empty if the server named none. */
  readonly subprotocol: string;
  readonly pings: Subscription;
}

/** Moves a URL's user and password into a header. undici would send them only after a first refusal. */
function splitLogin(url: string): { href: string; login: Record<string, string> } {
  const parsed = resolveUrl(url);
  if (!parsed || !/^(ws|http)s?:$/.test(parsed.protocol)) {
    throw new TypeError(`Cannot open a WebSocket to ${endpointOf(url)}: the url must start with ws:// or wss://`);
  }
  const authorization = basicAuthorizationOf(parsed);
  Object.assign(parsed, { username: '', password: '', hash: '' });
  return { href: parsed.href, login: authorization ? { authorization } : {} };
}

/** Leaves the closing handshake to run by itself, for a short time and without keeping the process alive. */
function abandon({ tcp, pings }: Link): void {
  pings.unsubscribe();
  if (tcp.destroyed) return;
  const timer = setTimeout(() => tcp.destroy(), CLOSING_TIME).unref();
  tcp.once('close', () => clearTimeout(timer));
  // An HTTP/2 stream has no `unref`.
  (tcp as Partial<Socket>).unref?.();
}

/** `findRoute` is called for each socket. */
export function undiciWebSocket(findRoute: () => Route, framePingInterval = FRAME_PING_INTERVAL): WebSocketFactory {
  checkNumbers({ framePingInterval });

  return (url, protocols, givenHeaders, maxMessageSize = MAX_MESSAGE_SIZE) => {
    const { CloseEvent, WebSocket, ping } = loadUndici();
    const { href, login } = splitLogin(url);
    const endpoint = endpointOf(url);
    const headers = { ...login, ...givenHeaders };
    const route = findRoute();
    const alsoSent = [login, route.alsoSent];
    const secretProtocols = protocols.filter((name) => !isGraphQLProtocol(name));
    let link: Link | undefined;
    let failure: unknown;
    let isClosedByUs = false;

    const onFailure = (error: unknown): void => {
      failure ??= error;
    };

    const onUpgrade = (tcp: Socket, subprotocol: string): void => {
      tcp.on('error', onFailure).on('close', () => {
        // undici gives no reason when it refuses a frame: it only starts to close the socket.
        if (socket.readyState !== WebSocket.CLOSING || isClosedByUs) return;
        const problem = `${endpoint} sent an invalid frame, or more than maxMessageSize (${maxMessageSize} bytes)`;
        onFailure(new TransportProtocolError(problem));
      });
      const pinged = { endpoint, sendPing: () => ping(socket), received$: fromEvent(tcp, 'data') };
      const pings = framePings$(framePingInterval, pinged).subscribe({ error: (error: Error) => tcp.destroy(error) });
      link = { tcp, subprotocol, pings };
    };

    const redact = redactor(() => ({ url, headers, secretProtocols, alsoSent }));
    const dispatcher = {
      dispatch: watchUpgrade(route.dispatcher, { endpoint, protocols, redact, onFailure, onUpgrade }),
      webSocketOptions: { maxPayloadSize: maxMessageSize, maxFragments: MAX_FRAGMENTS },
    };
    const socket = new WebSocket(href, { protocols, headers, dispatcher: dispatcher as unknown as Dispatcher });

    // These are the first listeners, so the transport's sees the reason.
    socket.addEventListener('error', (event) => Object.defineProperty(event, 'error', { value: failure }));
    socket.addEventListener('close', () => {
      link?.pings.unsubscribe();
      link?.tcp.destroy();
    });
    route.noteRequest?.(firstValueFrom(merge(fromEvent(socket, 'open'), fromEvent(socket, 'close'))));

    const close = (code?: number, reason?: string): void => {
      isClosedByUs = true;
      WebSocket.prototype.close.call(socket, code, reason);
      if (link) abandon(link);
    };
    // undici makes `open` from the global `Event`, which a DOM emulation may have replaced. A socket accepts only the
    // class that its other events are derived from.
    const OwnEvent = Object.getPrototypeOf(CloseEvent) as typeof Event;
    const dispatchEvent = (event: Event): boolean =>
      WebSocket.prototype.dispatchEvent.call(socket, event.type === 'open' ? new OwnEvent('open') : event);
    // A stand-in for undici may ignore the dispatcher. There is no link then, and the socket's own answer is right.
    const protocol = (): string => link?.subprotocol ?? Reflect.get(WebSocket.prototype, 'protocol', socket);

    return Object.defineProperties(socket, {
      close: { value: close },
      dispatchEvent: { value: dispatchEvent },
      protocol: { get: protocol },
      [ALSO_SENT]: { value: alsoSent },
    });
  };
}
