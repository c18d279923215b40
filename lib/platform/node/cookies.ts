import type { Dispatcher } from 'undici';
import { TOKEN } from '../../operation/headers.js';
import type { CookieJar } from './cookie-jar.js';
import { watchResponse } from './watch-response.js';

const joinCookies = (...lists: (string | undefined)[]): string => lists.filter(Boolean).join('; ');

/** Adds cookies to those that some headers already hold. */
export const addCookies = (headers: HeadersInit | undefined, cookies: string): Record<string, string> => {
  const { cookie, ...others } = Object.fromEntries(new Headers(headers));
  return cookie || cookies ? { ...others, cookie: joinCookies(cookie, cookies) } : others;
};

/** Writes fixed cookies as a header value. One that would spill into another is refused. */
export const cookieHeader = (cookies: Readonly<Record<string, string>>): string =>
  joinCookies(
    ...Object.entries(cookies).map(([name, value]) => {
      if (!TOKEN.test(name)) throw new TypeError('A cookie name has an illegal character');
      if (typeof value !== 'string' || /[^ -:<-~]/.test(value))
        throw new TypeError(`The value of the cookie ${name} is not text, or has an illegal character`);
      return `${name}=${value}`;
    }),
  );

/**
 * Sends a jar's cookies, and keeps those that the server sets. As an interceptor it sees each hop of a redirect, and
 * WebSocket upgrades too.
 */
export function jarInterceptor(jar: CookieJar): Dispatcher.DispatcherComposeInterceptor {
  /** A jar's store may be slow, and the next request must see what the last response set. */
  let stored: Promise<unknown> = Promise.resolve();

  return (dispatch) => (options, handler) => {
    const url = new URL(options.origin ?? '').origin + options.path;
    const keeper = watchResponse(handler, {
      onHeaders: (headers) => {
        for (const cookie of [headers['set-cookie'] ?? []].flat()) {
          stored = stored.then(() => jar.setCookie(cookie, url, { ignoreError: true }));
        }
        stored.catch(() => undefined); // A store's failure is reported by the next request.
      },
    });

    const ready = stored;
    stored = stored.catch(() => undefined);
    ready
      .then(() => jar.getCookieString(url))
      .then((cookies) => dispatch({ ...options, headers: addCookies(options.headers as HeadersInit, cookies) }, keeper))
      .catch((error: unknown) => handler.onResponseError?.(undefined as never, error as Error));
    return true;
  };
}
