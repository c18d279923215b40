import type { Socket } from 'node:net';
import { exhaustMap, fromEvent, interval, Subscription, takeUntil, tap } from 'rxjs';
import type { Dispatcher } from 'undici';
import { TransportProtocolError } from '../../errors/classes.js';
import { endpointOf } from '../../errors/old-failure.js';
import { MAX_MESSAGE_SIZE } from '../../support/message-size.js';
import { checkNumbers, isOn } from '../../support/limits.js';
import { deadline$ } from '../../transports/socket/deadline.js';
import type { WebSocketFactory } from '../web-socket.js';
import { loadUndici } from './load-undici.cjs';
import { watchUpgrade } from './upgrade.js';

export interface UndiciWebSocketOptions {
  /** Called for each socket. Default: undici's global dispatcher. */
  readonly dispatcher?: () => Dispatcher;
  /** How often to send a ping frame, and how long the silence after one may last. 0 turns it off. Default: 20,000. */
  readonly framePingInterval?: number;
}

/** How long a server gets for its half of the closing handshake. The process does not wait for it. */
const CLOSING_TIME = 1000;

/** undici's own limit, which a plain `dispatch` would lose. */
const MAX_FRAGMENTS = 131_072;

/** Splits a URL from its user and password. undici would send those only after a first refusal. */
const parseUrl = (url: string): [href: string, headers: Record<string, string>] => {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^(ws|http)s?:$/.test(parsed.protocol)) {
    throw new TypeError(`Cannot open a WebSocket to ${endpointOf(url)}: the url must start with ws:// or wss://`);
  }
  const login = decodeURIComponent(`${parsed.username}:${parsed.password}`);
  parsed.username = parsed.password = parsed.hash = '';
  return [parsed.href, login === ':' ? {} : { authorization: `Basic ${Buffer.from(login).toString('base64')}` }];
};

/**
 * Opens sockets with undici, and adds what its WebSocket leaves out: the reason for a failure, ping frames with a
 * deadline, and a `close()` that cannot hang on a frozen link.
 */
export function undiciWebSocket({
  dispatcher = () => loadUndici().getGlobalDispatcher(),
  framePingInterval = 20_000,
}: UndiciWebSocketOptions = {}): WebSocketFactory {
  checkNumbers({ framePingInterval });

  return (url, protocols, headers, maxMessageSize = MAX_MESSAGE_SIZE) => {
    const { WebSocket, ping } = loadUndici();
    const [href, login] = parseUrl(url);
    const endpoint = endpointOf(url);
    const pings = new Subscription();
    let tcp: Socket | undefined;
    let subprotocol = '';
    let failure: unknown;

    const adopt = (upgraded: Socket, named: string): void => {
      tcp = upgraded;
      subprotocol = named;
      upgraded.on('error', (error) => (failure ??= error));
      upgraded.on('close', () => {
        // With no error and no call of `close()`, only a frame that undici refused leaves the socket in this state.
        if (socket.readyState !== WebSocket.CLOSING || pings.closed) return;
        failure ??= new TransportProtocolError(
          `${endpoint} sent an invalid frame, or more than maxMessageSize (${maxMessageSize} bytes)`,
        );
      });
      if (!isOn(framePingInterval)) return;
      const answer$ = deadline$(framePingInterval, 'framePingInterval', endpoint).pipe(
        takeUntil(fromEvent(upgraded, 'data')),
        tap({ subscribe: () => ping(socket) }),
      );
      pings.add(
        interval(framePingInterval)
          .pipe(exhaustMap(() => answer$))
          .subscribe({ error: (error: Error) => upgraded.destroy(error) }),
      );
    };

    const socket = new WebSocket(href, {
      protocols,
      headers: { ...login, ...headers },
      dispatcher: {
        dispatch: watchUpgrade(dispatcher(), {
          endpoint,
          protocols,
          onFailure: (error) => (failure ??= error),
          onUpgrade: adopt,
        }),
        webSocketOptions: { maxPayloadSize: maxMessageSize, maxFragments: MAX_FRAGMENTS },
      } as unknown as Dispatcher,
    });

    // The first listener, so that all others see the reason.
    socket.addEventListener('error', (event) => Object.defineProperty(event, 'error', { value: failure }));
    socket.addEventListener('close', () => {
      pings.unsubscribe();
      tcp?.destroy();
    });

    const close = (code?: number, reason?: string): void => {
      pings.unsubscribe();
      WebSocket.prototype.close.call(socket, code, reason);
      const abandoned = tcp;
      if (!abandoned || abandoned.destroyed) return;
      const timer = setTimeout(() => abandoned.destroy(), CLOSING_TIME).unref();
      abandoned.once('close', () => clearTimeout(timer));
      // An HTTP/2 stream has no `unref`.
      (abandoned as Partial<Socket>).unref?.();
    };

    return Object.defineProperties(socket, { close: { value: close }, protocol: { get: () => subprotocol } });
  };
}
