import type { Dispatcher } from 'undici';
import type { Fetch } from '../fetch.js';
import type { WebSocketFactory } from '../web-socket.js';
import type { CookieJar } from './cookie-jar.js';
import { addCookies, cookieHeader, jarInterceptor } from './cookies.js';
import { nodeFetch } from './fetch.js';
import { loadUndici } from './load-undici.cjs';
import { renewing } from './renewing.js';
import { undiciWebSocket } from './web-socket.js';

/** Certificates and keys are PEM text, or its bytes. */
export interface TlsOptions {
  /** The authorities to trust, in place of Node's own. */
  readonly ca?: string | Uint8Array | readonly (string | Uint8Array)[];
  /** The client certificate. */
  readonly cert?: string | Uint8Array;
  /** The client certificate's private key. */
  readonly key?: string | Uint8Array;
  /** The key's passphrase. */
  readonly passphrase?: string;
  /** `false` accepts any server certificate. Default: `true`. */
  readonly rejectUnauthorized?: boolean;
}

export interface NodeNetworkOptions {
  readonly tls?: TlsOptions;
  /** Cookies to send with every request, by name. */
  readonly cookies?: Readonly<Record<string, string>>;
  /** A `tough-cookie` jar, which keeps the cookies that the server sets. */
  readonly cookieJar?: CookieJar;
  /** The URL of an http(s) proxy, which may hold a user and password. */
  readonly proxy?: string;
  /** Offers HTTP/2 on TLS connections. Default: `false`. */
  readonly http2?: boolean;
  /** Milliseconds between WebSocket ping frames; 0 turns them off. Default: 20,000. */
  readonly framePingInterval?: number;
}

/** Spread this into the options of any transport. */
export interface NodeNetwork {
  readonly fetch: Fetch;
  readonly webSocket: WebSocketFactory;
}

function checkTls({ ca = [], cert, key }: TlsOptions = {}): void {
  if (!cert !== !key) throw new TypeError('The options tls.cert and tls.key go together');
  for (const [name, value] of Object.entries({ ca, cert, key })) {
    if ([value ?? []].flat().every((pem) => Buffer.from(pem).includes('-----BEGIN'))) continue;
    throw new TypeError(`The option tls.${name} must be the contents of a PEM file, not its path`);
  }
}

function createAgent({ tls, proxy }: NodeNetworkOptions, allowH2: boolean): Dispatcher {
  const { Agent, ProxyAgent } = loadUndici();
  const connect = { ...(tls as object), allowH2 };
  // A proxy is held to the same authorities as the server, but is not shown the client certificate.
  const proxyTls = { ca: tls?.ca, rejectUnauthorized: tls?.rejectUnauthorized ?? true } as object;
  return proxy
    ? new ProxyAgent({ uri: proxy, requestTls: connect, proxyTls, allowH2 })
    : new Agent({ connect, allowH2 });
}

/**
 * Makes a `fetch` and a WebSocket factory with their own TLS settings, cookies and proxy.
 *
 * @example
 * httpTransport({ url, ...nodeNetwork({ tls: { ca: readFileSync('ca.pem') } }) });
 */
export function nodeNetwork(options: NodeNetworkOptions = {}): NodeNetwork {
  const { proxy, tls, cookieJar, http2 = false, framePingInterval } = options;
  if (proxy && !(URL.canParse(proxy) && /^https?:\/\//i.test(proxy))) {
    throw new TypeError('The option proxy must be an http(s) URL');
  }
  checkTls(tls);
  // Fixed cookies go on the request and not on the dispatcher, so that a redirect to another origin drops them.
  const cookies = cookieHeader(options.cookies ?? {});

  const interceptors = cookieJar ? [jarInterceptor(cookieJar)] : [];
  const http1 = createAgent(options, false).compose(interceptors);
  const forHttp = http2 ? renewing(() => createAgent(options, true)).compose(interceptors) : http1;
  // undici's own `fetch`, since the global one accepts only the dispatchers of some versions.
  const fetch = nodeFetch(loadUndici().fetch as unknown as Fetch, () => forHttp);
  // undici's WebSocket over HTTP/2 is experimental, and few servers offer it.
  const webSocket = undiciWebSocket({ dispatcher: () => http1, framePingInterval });

  return {
    fetch: (url, init) => fetch(url, { ...init, headers: addCookies(init.headers, cookies) }),
    webSocket: (url, protocols, headers, limit) => webSocket(url, protocols, addCookies(headers, cookies), limit),
  };
}
