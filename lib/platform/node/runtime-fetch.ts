// Bun and Deno load the Node side of the package, but their `fetch` is their own and takes no dispatcher.
import { endpointOf } from '../../errors/redact.js';
import type { Fetch } from '../types.js';
import { failedAfterRedirect } from './fetch.js';

/** How Deno starts the reason for a failure. The URL is that of the last hop, with its query string. */
const DENO_PREFIX = /^error sending request (?:from \S+ )?for url \((\S+)\)(?: \(\S+\))?: /;

/** Deno gives no code, so its messages are translated into Node's codes. */
const DENO_CODES = [
  { words: /connection refused|actively refused/i, code: 'ECONNREFUSED' },
  { words: /dns error/, code: 'ENOTFOUND' },
  { words: /invalid peer certificate/, code: 'CERT_REJECTED' },
];

function translateDenoFailure(failure: unknown, url: string): unknown {
  if (!(failure instanceof Error)) return failure;
  const { message } = failure.cause instanceof Error ? failure.cause : failure;
  const [prefix, lastUrl] = DENO_PREFIX.exec(message) ?? [];
  if (!prefix || !lastUrl) return failure;
  const reason = message.slice(prefix.length);
  const { code } = DENO_CODES.find(({ words }) => words.test(reason)) ?? {};
  const translated = Object.assign(new TypeError(reason), { code });
  return endpointOf(lastUrl) === endpointOf(new URL(url).href) ? translated : failedAfterRedirect(translated);
}

/** Bun's errors hold the whole URL as `path`, and its query string may hold a token. */
function translateBunFailure(failure: unknown): unknown {
  if (!(failure instanceof Error && 'path' in failure && 'code' in failure)) return failure;
  return Object.assign(new TypeError(failure.message.replace(String(failure.path), endpointOf)), {
    code: failure.code,
  });
}

/** The global `fetch`, made to fail as Node's does. It is looked up at each call, so that one patched in later is used. */
export const runtimeFetch: Fetch = (url, init) => {
  if (process.versions.deno) {
    return fetch(url, init).catch((failure: unknown) => {
      throw translateDenoFailure(failure, url);
    });
  }
  if (process.versions.bun) {
    // Bun ends a request that is quiet for five minutes, unless it is told not to.
    return fetch(url, { ...init, timeout: false } as RequestInit).catch((failure: unknown) => {
      throw translateBunFailure(failure);
    });
  }
  return fetch(url, init);
};

/**
 * Fits undici's own `fetch` to Deno. undici fails a body only if `isReadable` from node:stream accepts it, and that
 * does not know Deno's streams. Without this mark, a stream whose connection has dropped would stay open in silence.
 */
export const noticingDrops = (fetch: Fetch): Fetch => {
  if (!process.versions.deno) return fetch;
  return async (url, init) => {
    const response = await fetch(url, init);
    Object.assign(response.body ?? {}, { [Symbol.for('nodejs.stream.readable')]: true });
    return response;
  };
};
