// What the HTTP transports need of whatever carries their requests: `fetch`, or Angular's `HttpClient`.
import type { BehaviorSubject, Observable } from 'rxjs';
import type { ResponseHead } from './options.js';

/** An HTTP request, ready to send. */
export interface HttpCall {
  readonly url: string;
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly headers: Record<string, string>;
  readonly body?: string | Blob;
  /** What a relative `url` is resolved against, where no page does that. */
  readonly baseUrl?: string;
  /** Whether the response is useless unless it can be read before its end. */
  readonly mustStream?: boolean;
}

/** A response whose body is still to be read, once. */
export interface HttpReply extends ResponseHead {
  readonly body$: Observable<Uint8Array>;
  /** Where the response came from, if a redirect was followed. */
  readonly redirectedTo?: string;
  /** The credentials that the platform sent on top of the call's. */
  readonly alsoSent?: unknown;
}

/**
 * Sends a request, emits the reply when its headers are in, and completes. The signal ends request and body alike.
 * While `paused$` is true, a sender that can leaves a streamed body unread.
 */
export type Send = (call: HttpCall, signal: AbortSignal, paused$?: BehaviorSubject<boolean>) => Observable<HttpReply>;
