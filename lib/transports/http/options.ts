import type { HeadersOption } from '../../operation/request.js';
import type { Fetch } from '../../platform/fetch.js';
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
  /** Bounds silence; a heartbeat counts as sound, and 0 turns it off. Default: 65,000 once a heartbeat has come. */
  readonly idleTimeout?: number;
  /** The `Accept` header of subscriptions. Default: multipart, then server-sent events, then JSON. */
  readonly accept?: string;
  /** Sends queries by GET while the URL stays within 2,047 characters. Default: `false`. */
  readonly useGet?: boolean;
  /** The header that lets uploads and GETs past a CSRF guard; `false` for none. Default: `'apollo-require-preflight'`. */
  readonly preflightHeader?: string | false;
  /** Called with each response's status and headers, before its body is read. */
  readonly onResponse?: (response: ResponseHead) => void;
}

export interface HttpTransportOptions extends HttpOptions {
  /** Stands in for the global `fetch`. On Node, `nodeNetwork()` makes one. */
  readonly fetch?: Fetch;
}
