import type { Socket } from 'node:net';
import { Subject } from 'rxjs';
import type { Dispatcher } from 'undici';
import { diagnose } from '#diagnose';
import { TransportConnectionError, TransportProtocolError, type TransportError } from '../../errors/classes.js';
import { amend } from '../../errors/old-failure.js';
import { redact } from '../../errors/old-redact.js';
import { readJson$ } from '../../transports/http/response/whole-body.js';

/** The handler that undici's WebSocket gives its dispatcher. Every version of a dispatcher can call these. */
interface UpgradeHandler {
  onConnect(abort: () => void): void;
  onHeaders(status: number, headers: RawHeaders): boolean;
  onData(chunk: Buffer): boolean;
  onComplete(): void;
  onError(error: Error): void;
  onUpgrade(status: number, headers: RawHeaders, socket: Socket): void;
}

/** Names and values, in turn. */
type RawHeaders = (Buffer | Buffer[])[];

export interface UpgradeWatcher {
  readonly endpoint: string;
  readonly protocols: readonly string[];
  readonly onFailure: (error: TransportError) => void;
  /** `subprotocol` is empty if the server named none. */
  readonly onUpgrade: (socket: Socket, subprotocol: string) => void;
}

const toHeaders = (raw: RawHeaders): Headers => {
  const headers = new Headers();
  for (let index = 0; index < raw.length; index += 2) {
    for (const value of [raw[index + 1] ?? []].flat()) headers.append(String(raw[index]), value.toString('latin1'));
  }
  return headers;
};

/**
 * Watches an upgrade request. The WebSocket API shows every failure as code 1006, and hides the TCP socket. This tells
 * a refused port from a rejected certificate or a status of 401, and hands the socket over.
 */
export const watchUpgrade = (
  dispatcher: Dispatcher,
  { endpoint, protocols, onFailure, onUpgrade }: UpgradeWatcher,
): Dispatcher['dispatch'] => {
  // Other subprotocols may carry credentials.
  const known = protocols.filter((name) => /^graphql-(transport-)?ws$/.test(name));
  const secrets = protocols.filter((name) => !known.includes(name)).join();
  const offer = known.length ? `; the client offered the subprotocol ${known.join(' or ')}` : '';

  return (options, given) => {
    const handler = given as UpgradeHandler;
    const sent = options.headers as Record<string, string>;
    const body$ = new Subject<Uint8Array>();
    let answered = false;
    const fail = (error: TransportError): void => {
      onFailure(error);
      handler.onError(error);
    };

    const watcher: UpgradeHandler = {
      onConnect: (abort) => handler.onConnect(abort),
      onHeaders: (status, raw) => {
        if (status < 200) return true;
        answered = true;
        const problem = `${endpoint} did not upgrade to a WebSocket`;
        if (status < 300) fail(new TransportProtocolError(`${problem}. The server answered with status ${status}`));
        else {
          readJson$({ status, headers: toHeaders(raw), body$ }, {}, '', () => false).subscribe({
            error: (error: TransportError) =>
              fail(
                amend(
                  error,
                  `${problem}. ${redact(error.message, options.path, { ...sent, secrets })}${status === 400 ? offer : ''}`,
                ),
              ),
          });
        }
        return true;
      },
      onData: (chunk) => {
        body$.next(chunk);
        return true;
      },
      onComplete: () => body$.complete(),
      onError: (cause) => {
        const { reason, retryable } = diagnose(cause);
        if (answered) body$.complete();
        else fail(new TransportConnectionError(`Cannot connect to ${endpoint}: ${reason}`, { cause, retryable }));
      },
      onUpgrade: (status, raw, socket) => {
        answered = true;
        const named = toHeaders(raw).get('sec-websocket-protocol') ?? '';
        onUpgrade(socket, named);
        if (named && !protocols.includes(named)) {
          fail(new TransportProtocolError(`${endpoint} chose the subprotocol ${named}${offer}`));
          return;
        }
        // undici would refuse a server that names none, as some legacy ones do. The transport decides that.
        const assumed = named || !protocols[0] ? [] : ['sec-websocket-protocol', protocols[0]];
        handler.onUpgrade(status, [...raw, ...assumed.map((text) => Buffer.from(text))], socket);
      },
    };

    // undici inflates in the background, and drops the messages that still wait for it when the connection ends.
    const headers = { ...sent };
    delete headers['sec-websocket-extensions'];
    return dispatcher.dispatch({ ...options, headers }, watcher as Dispatcher.DispatchHandler);
  };
};
