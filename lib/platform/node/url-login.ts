import { unescape } from 'node:querystring';

/** The `Authorization` header that a URL's user and password stand for (RFC 7617), if it has either. */
export function basicAuthorizationOf({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  // Unlike `decodeURIComponent`, this takes a "%" that starts no escape as it is.
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
}

/** The logins of some URLs as they are sent, for the redactor. */
export const loginsOf = (urls: (string | undefined)[]): unknown[] =>
  urls.map((url) => url && URL.canParse(url) && { authorization: basicAuthorizationOf(new URL(url)) });
