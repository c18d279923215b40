// undici does not cancel a proxy's CONNECT with the request that it was made for. Each request that timed out would
// leave a connection to a stalled proxy open for five minutes, and keep the process alive.
import type { Dispatcher, Pool } from 'undici';
import { loadUndici } from '#undici';

export interface Tunnels {
  /** Notes a request that has just been made, by a promise that settles when it no longer waits for its response. */
  readonly noteRequest: (response: Promise<unknown>) => void;
  /** The `clientFactory` of an agent that goes through a proxy. */
  readonly clientFactory: (origin: URL, options: object) => Dispatcher;
}

export function cancellableTunnels(): Tunnels {
  const awaited = new Set<Promise<unknown>>();

  const noteRequest = (response: Promise<unknown>): void => {
    const forget = (): boolean => awaited.delete(response);
    awaited.add(response);
    response.then(forget, forget);
  };

  /** undici does not say which request a CONNECT is for, but it is one of those that are waiting now. */
  const signalForConnect = (): AbortSignal => {
    const controller = new AbortController();
    // In a microtask, since undici may send the CONNECT before its request has been noted.
    queueMicrotask(() => void Promise.allSettled(awaited).then(() => controller.abort()));
    return controller.signal;
  };

  const clientFactory = (origin: URL, options: object): Pool => {
    const pool = new (loadUndici().Pool)(origin, options);
    const sendConnect = pool.connect.bind(pool);
    const connect = (params: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> =>
      sendConnect({ ...params, signal: signalForConnect() });
    return Object.assign(pool, { connect });
  };

  return { noteRequest, clientFactory };
}
