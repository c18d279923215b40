/** The part of a `tough-cookie` jar that is used. */
export interface CookieJar {
  getCookieString(url: string): Promise<string>;
  setCookie(cookie: string, url: string, options: { ignoreError: boolean }): Promise<unknown>;
}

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
  /** The URL of an http(s) proxy, which may hold a user and password. Default: the environment's, if Node uses it. */
  readonly proxy?: string;
  /** Offers HTTP/2 on TLS connections. Default: `false`. */
  readonly http2?: boolean;
  /** Milliseconds between WebSocket ping frames; 0 turns them off. Default: 20,000. */
  readonly framePingInterval?: number;
}

const isPem = (value: string | Uint8Array): boolean => Buffer.from(value).includes('-----BEGIN');

/** Refuses settings that would otherwise fail only at the first request, and with an obscure message. */
export function checkNetworkOptions({ proxy, tls = {} }: NodeNetworkOptions): void {
  if (proxy && !(URL.canParse(proxy) && /^https?:\/\//i.test(proxy))) {
    throw new TypeError('The option proxy must be an http(s) URL');
  }
  const { ca, cert, key } = tls;
  if (Boolean(cert) !== Boolean(key)) throw new TypeError('The options tls.cert and tls.key go together');
  for (const [name, value] of Object.entries({ ca, cert, key })) {
    if (![value ?? []].flat().every(isPem)) {
      throw new TypeError(`The option tls.${name} must be the contents of a PEM file, not its path`);
    }
  }
}
