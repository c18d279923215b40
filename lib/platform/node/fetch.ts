import type { Dispatcher } from 'undici';
import { TransportConnectionError } from '../../errors/classes.js';
import type { Fetch } from '../fetch.js';
import { diagnose } from './diagnose.js';

/** A dispatcher on which a quiet stream lives on: undici would end it after 300 s. Deadlines are the transport's. */
const patient = (dispatcher: () => Dispatcher, onHop: () => void): object => ({
  dispatch: (options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler) => {
    onHop();
    return dispatcher().dispatch({ ...options, bodyTimeout: 0, headersTimeout: 0 }, handler);
  },
  // `fetch` asks this, to hand undici's MockAgent a body that it can match.
  get isMockActive() {
    return (dispatcher() as { isMockActive?: boolean }).isMockActive;
  },
});

/** Fits a `fetch` that is built on undici to long streams and large uploads. */
export const nodeFetch =
  (fetch: Fetch, dispatcher: () => Dispatcher): Fetch =>
  (url, init) => {
    if (!URL.canParse(url)) {
      throw new TransportConnectionError('On Node the url must be absolute', { retryable: false });
    }
    const headers = Object.fromEntries(new Headers(init.headers));
    // A proxy that compresses a stream holds its events back.
    if (/multipart|event-stream/.test(headers.accept ?? '')) headers['accept-encoding'] ??= 'identity';
    let hops = 0;
    return fetch(url, {
      ...init,
      headers,
      // To be able to follow a redirect, `fetch` keeps a copy of all that it has sent.
      ...(init.body instanceof Blob && { redirect: 'error', window: null }),
      ...{ dispatcher: patient(dispatcher, () => hops++) },
    }).catch((error: unknown) => {
      if (hops < 2) throw error;
      // With no cause: a refusal of the last hop must not pass for a request that never left.
      const { reason, retryable } = diagnose(error);
      throw new TransportConnectionError(`The request failed after a redirect: ${reason}`, { retryable });
    });
  };
