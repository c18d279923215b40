import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';

/** How one request or socket gets to its server. */
export interface Route {
  readonly dispatcher: Pick<Dispatcher, 'dispatch'> & { readonly isMockActive?: boolean };
  /** The cookies and logins that are sent on the way, for the redactor. It grows as a jar adds cookies to each hop. */
  readonly alsoSent: readonly unknown[];
  /** Is told for how long each request waits for its response. See tunnels.ts. */
  readonly noteRequest?: (response: Promise<unknown>) => void;
}

/** The `Authorization` header that a URL's user and password stand for (RFC 7617), if it has either. */
export function basicAuthorizationOf({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  // Unlike `decodeURIComponent`, this takes a "%" that starts no escape as it is.
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
}

/** The logins of some URLs as they are sent, for the redactor. */
export const loginsOf = (urls: (string | undefined)[]): unknown[] =>
  urls.map((url) => url && URL.canParse(url) && { authorization: basicAuthorizationOf(new URL(url)) });
