import { forkJoin, map } from 'rxjs';
import { resolve$, type Lazy } from '../../core/callbacks.js';
import { mergeHeaders, resolveHeaders$ } from '../../core/headers.js';
import type { HeadersOption } from '../../core/request.js';
import { encodeText, toBinaryString } from '../../core/text-codec.js';
import { createConnection } from '../socket/connection.js';
import { encodeLoneOperation } from '../socket/lone-operation.js';
import type { SocketOptions, SocketTransport } from '../socket/options.js';
import { session$ } from '../socket/session.js';
import { absinthe } from './absinthe.js';

export interface PhoenixTransportOptions<Url extends Lazy<string> = string> extends SocketOptions<Url> {
  /** The socket's mount point, such as `wss://example.com/socket`. `/websocket` is added if it is missing. */
  readonly url: Url;
  /** The `params` of the server's `connect`, read anew for each connection. They travel in the query string. */
  readonly params?: Lazy<Readonly<Record<string, unknown>> | undefined>;
  /** For a socket with `auth_token` enabled, read anew for each connection. It travels as a subprotocol. */
  readonly authToken?: Lazy<string | undefined>;
  /** Headers of the upgrade request, read anew for each connection. Browsers cannot send any. */
  readonly headers?: HeadersOption;
}

/**
 * Nests as Plug reads it: `user[id]=1&tags[]=a`. Plug merges the objects of a list like `l[][a]=1&l[][a]=2` into one,
 * so such a list is numbered, as the official client numbers it: `l[0][a]=1&l[1][a]=2`.
 */
function toPairs(name: string, value: unknown): [string, string][] {
  if (value == null) return [];
  if (value instanceof Date) return [[name, value.toISOString()]];
  if (typeof value !== 'object') return [[name, (value as string | number | boolean).toString()]];
  if (Array.isArray(value)) {
    const isFlat = value.every((item) => Object(item) !== item || item instanceof Date);
    if (isFlat) return value.flatMap((item) => toPairs(`${name}[]`, item));
  } else if (Symbol.iterator in value) {
    // A Map, Set or URLSearchParams has no entries of its own, and would be dropped in silence.
    throw new TypeError(`The option params must be plain data${name && `, but ${name} is not`}`);
  }
  return Object.entries(value).flatMap(([key, item]) => toPairs(name ? `${name}[${key}]` : key, item));
}

/** By pattern, since `new URL` would refuse a relative one. */
const socketUrl = (url: string, params: unknown): string => {
  const [, path = '', query] = /^([^?#]*)\??([^#]*)/.exec(url) ?? [];
  const search = new URLSearchParams(query);
  for (const [name, value] of toPairs('', params)) search.append(name, value);
  search.set('vsn', '2.0.0');
  return `${path.replace(/(\/websocket)?\/?$/, '/websocket')}?${search.toString()}`;
};

const TOKEN_PREFIX = 'base64url.bearer.phx.';

const tokenProtocols = (token: string | undefined): string[] => {
  if (!token) return [];
  // Phoenix reads the standard alphabet, despite the prefix.
  const encoded = btoa(toBinaryString(encodeText(token))).replace(/=+$/, '');
  if (encoded.includes('/')) throw new TypeError('This authToken cannot travel as a subprotocol; send it in params');
  return ['phoenix', TOKEN_PREFIX + encoded];
};

/**
 * Runs queries, mutations and subscriptions on Absinthe, over one Phoenix socket.
 *
 * @example
 * createClient({ transport: phoenixTransport({ url: 'wss://example.com/socket', params: () => ({ token }) }) });
 */
export const phoenixTransport = (options: PhoenixTransportOptions<Lazy<string>>): SocketTransport =>
  createConnection(
    options,
    (request) => encodeLoneOperation(request, "Absinthe's socket", options.json),
    (url) =>
      forkJoin([
        resolve$(options.params, 'params'),
        resolve$(options.authToken, 'authToken'),
        resolveHeaders$(options.headers),
      ]).pipe(
        map(([params, authToken, headers]) => {
          const protocols = tokenProtocols(authToken);
          return session$(options, {
            url: socketUrl(url, params),
            protocols,
            headers: mergeHeaders(headers),
            credentials: () => ({ params, authToken, encodedToken: protocols[1]?.slice(TOKEN_PREFIX.length) }),
            speak: (wire) => absinthe(wire, options.ackTimeout),
          });
        }),
      ),
  );
