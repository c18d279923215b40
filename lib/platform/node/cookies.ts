import type { Dispatcher } from 'undici';
import { TOKEN } from '../../core/headers.js';
import type { CookieJar } from './network-options.js';
import { watchResponse } from './watch-response.js';

/** A semicolon, which would start another cookie, and all but printable ASCII. */
const ILLEGAL_IN_VALUE = /;|[^ -~]/;

const joinCookies = (...lists: (string | undefined)[]): string => lists.filter(Boolean).join('; ');

/** Adds cookies to those that some headers already hold. */
export const addCookies = (headers: HeadersInit | undefined, cookies: string): Record<string, string> => {
  const { cookie, ...others } = Object.fromEntries(new Headers(headers));
  return cookie || cookies ? { ...others, cookie: joinCookies(cookie, cookies) } : others;
};

/** Writes fixed cookies as a header value. */
export const cookieHeader = (cookies: Readonly<Record<string, string>>): string =>
  joinCookies(
    ...Object.entries(cookies).map(([name, value]) => {
      if (!TOKEN.test(name)) throw new TypeError('A cookie name has an illegal character');
      if (typeof value !== 'string' || ILLEGAL_IN_VALUE.test(value)) {
        throw new TypeError(`The value of the cookie ${name} is not text, or has an illegal character`);
      }
      return `${name}=${value}`;
    }),
  );

/** Makes the interceptor for one request. `onSend` gets the jar's cookies for each of its hops. */
type JarInterceptorFactory = (onSend: (cookies: string) => void) => Dispatcher.DispatcherComposeInterceptor;

/**
 * Sends a jar's cookies, and keeps those that the server sets. An interceptor sees each hop of a redirect, and
 * WebSocket upgrades too.
 */
export function jarInterceptors(jar: CookieJar): JarInterceptorFactory {
  // A jar's store may be slow, and the next request must see what the last response set.
  let writes: Promise<unknown> = Promise.resolve();

  const keep = (cookie: string, url: string): void => {
    writes = writes.then(() => jar.setCookie(cookie, url, { ignoreError: true }));
    // The next `read` reports a failure. Until then it must not count as an unhandled rejection.
    writes.catch(() => undefined);
  };

  const read = async (url: string): Promise<string> => {
    const earlierWrites = writes;
    // A failed write fails one request, not all later ones.
    writes = writes.catch(() => undefined);
    await earlierWrites;
    return jar.getCookieString(url);
  };

  return (onSend) => (dispatch) => (options, handler) => {
    const url = new URL(options.origin ?? '').origin + options.path;
    const keeper = watchResponse(handler, {
      onHeaders: (headers) => {
        for (const cookie of [headers['set-cookie'] ?? []].flat()) keep(cookie, url);
      },
    });
    read(url)
      .then((cookies) => {
        onSend(cookies);
        dispatch({ ...options, headers: addCookies(options.headers as HeadersInit, cookies) }, keeper);
      })
      .catch((error: unknown) => handler.onResponseError?.(undefined as never, error as Error));
    return true;
  };
}
