import { defaultWebSocket } from '#web-socket';
import {
  BehaviorSubject,
  exhaustMap,
  interval,
  merge,
  NEVER,
  Observable,
  of,
  Subject,
  switchMap,
  takeUntil,
  tap,
} from 'rxjs';
import { TransportError } from '../../errors/classes.js';
import { amend, endpointOf, protocolError } from '../../errors/old-failure.js';
import { isTooLarge, MAX_MESSAGE_SIZE } from '../../support/message-size.js';
import { isOn } from '../../support/limits.js';
import { redact } from '../../errors/old-redact.js';
import { closeError } from './close-error.js';
import { deadline$ } from './deadline.js';
import type { Dialect, Operation, Wire } from './dialect.js';
import type { SocketOptions } from './options.js';

/** What it takes to open one socket. */
export interface Handshake {
  readonly url: string;
  readonly protocols: string[];
  readonly headers: Record<string, string>;
  /** Other credentials that go to the server, by name, to be kept out of errors. */
  readonly secrets?: Record<string, string>;
  /** Picks the dialect once the socket is open, given the subprotocol that the server named. It may throw. */
  readonly speak: (wire: Wire, subprotocol: string) => Dialect;
}

/** A socket that the server has acknowledged. */
export interface Session {
  readonly dialect: Dialect;
  readonly running: Map<string, Operation>;
  readonly ackPayload: unknown;
  /** False once the socket has begun to close, when whatever is sent would vanish. */
  readonly isOpen: () => boolean;
}

/**
 * The life of one socket: emits once the server has acknowledged it, and fails when it closes or falls silent.
 * Unsubscribing abandons the socket, without waiting for the closing handshake.
 *
 * ```
 * socket  --open--ack--message--close
 * result  --------s-------------#
 * ```
 */
export const session$ = (
  {
    keepAliveTimeout,
    pingInterval = 20_000,
    pongTimeout = 10_000,
    maxMessageSize = MAX_MESSAGE_SIZE,
    webSocket = defaultWebSocket,
    json = JSON,
  }: SocketOptions,
  { url, protocols, headers, secrets, speak }: Handshake,
): Observable<Session> =>
  new Observable((subscriber) => {
    const endpoint = endpointOf(url);
    const limit = maxMessageSize < Infinity ? maxMessageSize : 0;
    const socket = webSocket(url, protocols, headers, limit) as WebSocket;
    const running = new Map<string, Operation>();
    const text$ = new Subject<string>();
    const silence$ = new BehaviorSubject(keepAliveTimeout);
    let dialect: Dialect;
    let acknowledged = false;
    let cause: unknown;

    const isOpen = (): boolean => socket.readyState === 1 && !subscriber.closed;
    const fail = (error: unknown): void =>
      subscriber.error(
        error instanceof TransportError ? amend(error, redact(error.message, url, { ...secrets, ...headers })) : error,
      );
    const send = (text: string): void => {
      if (isOpen()) socket.send(text);
    };

    // Any message will do as a pong: the real one may be queued behind a backlog of events.
    const pings$ = (ping: () => string): Observable<unknown> =>
      interval(pingInterval).pipe(
        exhaustMap(() =>
          merge(
            isOn(pongTimeout) ? deadline$(pongTimeout, 'pongTimeout', endpoint) : [],
            of(ping()).pipe(tap(send)),
          ).pipe(takeUntil(text$)),
        ),
      );

    const ack = (ackPayload: unknown): void => {
      if (acknowledged) return;
      acknowledged = true;
      subscriber.add(
        merge(
          silence$.pipe(switchMap((duration) => deadline$(duration, 'keepAliveTimeout', endpoint, text$))),
          dialect.ping && isOn(pingInterval) ? pings$(dialect.ping) : NEVER,
        ).subscribe({ error: fail }),
      );
      subscriber.next({ dialect, running, ackPayload, isOpen });
    };

    // RxJS reports what this handler throws, such as a subscriber's failing teardown, and goes on.
    text$.subscribe((text) => {
      if (isTooLarge(text, limit)) {
        fail(protocolError(`${endpoint} sent more than maxMessageSize (${limit} bytes)`, text));
        return;
      }
      let message: unknown;
      try {
        message = json.parse(text);
      } catch {
        // No protocol has `undefined` as a message.
      }
      if (!dialect.receive(message)) fail(protocolError(`${endpoint} sent an invalid message`, text));
    });

    socket.onopen = () => {
      try {
        const expectWithin = (duration: number): void => silence$.next(keepAliveTimeout ?? duration);
        dialect = speak({ endpoint, running, send, ack, expectWithin, fail }, socket.protocol);
        send(dialect.greeting);
      } catch (error) {
        fail(error);
      }
    };
    socket.onmessage = ({ data }) => text$.next(String(data));
    socket.onclose = (event) => fail(closeError(endpoint, event, cause));
    // The `close` that follows decides, unless the socket itself knows better.
    socket.onerror = (event) => {
      cause = (event as ErrorEvent).error;
      if (cause instanceof TransportError) fail(cause);
    };

    return () => {
      // `onerror` stays, since `ws` throws an error that has no listener.
      socket.onopen = socket.onmessage = socket.onclose = null;
      socket.close(1000);
    };
  });
