import type { Dispatcher } from 'undici';
import { TransportConnectionError } from '../../errors/classes.js';
import { classifyNetwork, FINAL, networkReason } from '../../errors/classify.js';
import { ALSO_SENT } from '../../errors/redact.js';
import { resolveUrl } from '../location.js';
import type { Fetch } from '../types.js';
import { sendUpload } from './emulated-dom.js';
import type { Route } from './route.js';

const STREAM_TYPES = /multipart|event-stream/;

/** undici ends a request that is quiet for 300 s. The transport has its own deadlines, so those limits are turned off. */
const NO_DEADLINES = { bodyTimeout: 0, headersTimeout: 0 };

/** To be able to follow a redirect, `fetch` keeps a copy of all that it sends. These two settings stop that. */
const KEEP_NO_COPY = { redirect: 'error', window: null } as const;

/** It has no `cause`: a refused connection there would be taken as proof that the request never left. */
export const failedAfterRedirect = (failure: unknown): TransportConnectionError =>
  new TransportConnectionError(
    `The request failed after a redirect: ${networkReason(failure)}`,
    classifyNetwork(failure, 'handshake'),
  );

/** Fits a `fetch` that is built on undici to long streams and large uploads. `findRoute` is called for each request. */
export const nodeFetch =
  (fetch: Fetch, findRoute: () => Route | undefined): Fetch =>
  (givenUrl, init) => {
    const url = URL.canParse(givenUrl) ? givenUrl : resolveUrl(givenUrl)?.href;
    if (!url) {
      throw new TransportConnectionError('On Node the url must be absolute', { ...FINAL, mayHaveRun: false });
    }
    const headers = Object.fromEntries(new Headers(init.headers));
    // A proxy that compresses a stream holds its events back.
    if (STREAM_TYPES.test(headers.accept ?? '')) headers['accept-encoding'] ??= 'identity';
    const isUpload = init.body instanceof Blob;

    const route = findRoute();
    let hops = 0;
    const dispatcher = route && {
      // `fetch` reads this to give a `MockAgent` a body that it can match.
      isMockActive: route.dispatcher.isMockActive,
      dispatch: (options: Dispatcher.DispatchOptions, handler: Dispatcher.DispatchHandler) => {
        hops++;
        return route.dispatcher.dispatch({ ...options, ...NO_DEADLINES }, handler);
      },
    };

    const fitted = { ...init, headers, ...(isUpload && KEEP_NO_COPY), ...(dispatcher && { dispatcher }) };
    const sent = isUpload ? sendUpload(fetch, url, fitted) : fetch(url, fitted);
    route?.noteRequest?.(sent);
    return sent.then(
      (response) => {
        Reflect.defineProperty(response, ALSO_SENT, { value: route?.alsoSent });
        return response;
      },
      (failure: unknown) => {
        throw hops > 1 ? failedAfterRedirect(failure) : failure;
      },
    );
  };
