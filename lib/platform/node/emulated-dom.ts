// Vitest runs a test on Node, with jsdom or happy-dom laid over the global object. The app then expects a page, while
// the package has been loaded for Node. This file holds what that takes, apart from undici's classes (load-undici.cts).
import { Blob as NodeBlob } from 'node:buffer';
import { types } from 'node:util';
import { isInBrowser } from '../location.js';
import type { Fetch } from '../types.js';

/**
 * Whether a test has put its own `WebSocket` on the page. MSW wraps the real class in a proxy, and other mocks lack its
 * tag. jsdom's real class is of no use: under Vitest it throws, uncaught, as it opens.
 */
export function hasMockedWebSocket(): boolean {
  if (!isInBrowser() || typeof WebSocket !== 'function') return false;
  return types.isProxy(WebSocket) || Reflect.get(Object(WebSocket.prototype), Symbol.toStringTag) !== 'WebSocket';
}

/** Older versions of jsdom have no `arrayBuffer()`. */
const bytesOf = (blob: Blob): Promise<ArrayBuffer> =>
  (blob as Partial<Blob>).arrayBuffer?.() ??
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as ArrayBuffer);
    reader.onerror = reject;
    reader.readAsArrayBuffer(blob);
  });

/** Sends a DOM's `Blob` as bytes. Node's `fetch` cannot read that class, and sends the text "[object Blob]" or throws. */
export function sendUpload(fetch: Fetch, url: string, init: RequestInit): Promise<Response> {
  if ((Blob as unknown) === NodeBlob) return fetch(url, init);
  return bytesOf(init.body as Blob).then((bytes) => fetch(url, { ...init, body: Buffer.from(bytes) }));
}
