// The WebSocket API shows every failed upgrade as close code 1006, and hides the TCP socket. This file watches the
// upgrade request inside undici, to tell a refused port from a rejected certificate or a 401, and to get that socket.
import type { Socket } from 'node:net';
import { map, Subject, takeUntil, takeWhile, timer, toArray, type Observable } from 'rxjs';
import type { Dispatcher } from 'undici';
import type { TransportError } from '../../errors/classes.js';
import type { Route } from './route.js';
import { notConnected, notUpgraded, refused, unofferedProtocol, type Upgrade } from './upgrade-errors.js';

/** The body of a refusal is only quoted, so it is read for at most this many milliseconds and bytes. */
const REFUSAL_TIME = 2000;
const REFUSAL_SIZE = 1_048_576;

const PROTOCOL_HEADER = 'sec-websocket-protocol';

/** Names and values, in turn. */
type RawHeaders = (Buffer | Buffer[])[];

/** The handler that undici's WebSocket gives its dispatcher. Every version of a dispatcher can call these. */
interface UpgradeHandler {
  onConnect(abort: () => void): void;
  onHeaders(status: number, headers: RawHeaders): boolean;
  onData(chunk: Buffer): boolean;
  onComplete(): void;
  onError(error: Error): void;
  onUpgrade(status: number, headers: RawHeaders, socket: Socket): void;
}

export interface UpgradeWatcher extends Upgrade {
  readonly onFailure: (error: TransportError) => void;
  /** `subprotocol` is empty if the server named none. */
  readonly onUpgrade: (socket: Socket, subprotocol: string) => void;
}

function toHeaders(raw: RawHeaders): Headers {
  const headers = new Headers();
  for (let index = 0; index < raw.length; index += 2) {
    for (const value of [raw[index + 1] ?? []].flat()) headers.append(String(raw[index]), value.toString('latin1'));
  }
  return headers;
}

function readRefusal$(body$: Observable<Buffer>): Observable<string> {
  let size = 0;
  return body$.pipe(
    takeUntil(timer(REFUSAL_TIME)),
    takeWhile((chunk) => (size += chunk.length) < REFUSAL_SIZE, true),
    toArray(),
    map((chunks) => Buffer.concat(chunks).toString()),
  );
}

function watchHandler(handler: UpgradeHandler, watcher: UpgradeWatcher): UpgradeHandler {
  const body$ = new Subject<Buffer>();
  let isAnswered = false;
  const fail = (error: TransportError): void => {
    watcher.onFailure(error);
    handler.onError(error);
  };

  return {
    onConnect: (abort) => handler.onConnect(abort),
    onHeaders: (status, raw) => {
      const isInterim = status < 200;
      if (isInterim) return true;
      isAnswered = true;
      if (status < 300) fail(notUpgraded(watcher, status));
      else readRefusal$(body$).subscribe((text) => fail(refused(watcher, status, toHeaders(raw), text)));
      return true;
    },
    onData: (chunk) => {
      body$.next(chunk);
      return true;
    },
    onComplete: () => body$.complete(),
    onError: (cause) => {
      if (isAnswered) body$.complete();
      else fail(notConnected(watcher, cause));
    },
    onUpgrade: (status, raw, socket) => {
      isAnswered = true;
      const chosen = toHeaders(raw).get(PROTOCOL_HEADER) ?? '';
      watcher.onUpgrade(socket, chosen);
      if (chosen && !watcher.protocols.includes(chosen)) {
        fail(unofferedProtocol(watcher, chosen));
        return;
      }
      // undici refuses a server that names no subprotocol, as some legacy ones do. That is for the transport to
      // decide, so undici is told that the server chose the first.
      const [first] = watcher.protocols;
      const added = !chosen && first ? [Buffer.from(PROTOCOL_HEADER), Buffer.from(first)] : [];
      handler.onUpgrade(status, [...raw, ...added], socket);
    },
  };
}

/** The `dispatch` to give undici's WebSocket. */
export const watchUpgrade =
  (dispatcher: Route['dispatcher'], watcher: UpgradeWatcher): Dispatcher['dispatch'] =>
  (options, handler) => {
    // No compression: undici inflates in the background, and drops the messages that still wait when the link ends.
    const headers = { ...(options.headers as Record<string, string>) };
    delete headers['sec-websocket-extensions'];
    const watched = watchHandler(handler as UpgradeHandler, watcher) as Dispatcher.DispatchHandler;
    return dispatcher.dispatch({ ...options, headers }, watched);
  };
