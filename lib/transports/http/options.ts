import { checkNumbers } from '../../core/options.js';
import type { HeadersOption } from '../../core/request.js';
import type { Fetch } from '../../platform/types.js';
import type { DecodeOptions } from './streams/stage.js';

/** What is known of a response before its body. */
export interface ResponseHead {
  readonly status: number;
  readonly headers: Headers;
}

/** The options of every HTTP transport, whatever sends its requests. Durations are milliseconds. */
export interface HttpOptions extends Omit<DecodeOptions, 'onHeartbeat'> {
  readonly url: string;
  /** Sent with every request. A function is called anew for each attempt. */
  readonly headers?: HeadersOption;
  /** Whether a browser sends cookies. Default: `'same-origin'`. */
  readonly credentials?: 'omit' | 'same-origin' | 'include';
  /** Bounds the wait for a stream's headers, or for a whole JSON response. Default: none. */
  readonly timeout?: number;
  /** Bounds the time without any bytes; 0 turns it off. Default: set by the heartbeats seen, and 65,000 at least. */
  readonly idleTimeout?: number;
  /** The `Accept` header of subscriptions. Default: negotiated with the server. */
  readonly accept?: string;
  /** Sends queries by GET while the URL stays within 2,047 characters. Default: `false`. */
  readonly useGet?: boolean;
  /** The header that lets uploads and GETs past a CSRF guard; `false` for none. Default: `'apollo-require-preflight'`. */
  readonly preflightHeader?: string | false;
  /** `'absinthe'` sends files in the form that Absinthe reads. Default: the GraphQL multipart request. */
  readonly uploadFormat?: 'standard' | 'absinthe';
  /** Called with each response's status and headers, before its body is read. */
  readonly onResponse?: (response: ResponseHead) => void;
}

export interface HttpTransportOptions extends HttpOptions {
  /** Stands in for the global `fetch`. On Node, `nodeNetwork()` makes one. */
  readonly fetch?: Fetch;
}

const HTTP_WITHOUT_LOGIN = /^https?:\/\/[^/@]*(\/|$)/;

function isUsableUrl(url: unknown): boolean {
  if (typeof url !== 'string') return false;
  try {
    // By `href`, since older versions of React Native throw at `protocol` and the other parts of a URL.
    return HTTP_WITHOUT_LOGIN.test(new URL(url, 'http://relative').href);
  } catch {
    return false;
  }
}

/** Refuses options that would otherwise fail on every attempt, in an error of the platform's that quotes the whole URL. */
export function checkHttpOptions({
  url,
  timeout,
  idleTimeout,
  maxMessageSize,
  uploadFormat = 'standard',
}: HttpOptions): void {
  checkNumbers({ timeout, idleTimeout, maxMessageSize });
  if (!isUsableUrl(url)) {
    throw new TypeError('The option url must be a string: an http(s) URL or a path, with no user or password');
  }
  if (!['standard', 'absinthe'].includes(uploadFormat)) {
    throw new TypeError('The option uploadFormat must be standard or absinthe');
  }
}
