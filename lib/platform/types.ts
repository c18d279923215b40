// What the transports use of a platform. package.json maps each `#` import to browser/ or node/.

/** The part of `fetch` that the transports use. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** What a transport uses of a WebSocket. The browser's, undici's and that of the `ws` package all fit. */
export interface WebSocketLike {
  readonly protocol: string;
  readonly readyState: number;
  onopen: ((event: never) => unknown) | null;
  onmessage: ((event: never) => unknown) | null;
  onerror: ((event: never) => unknown) | null;
  onclose: ((event: never) => unknown) | null;
  send(data: string): void;
  close(code?: number): void;
}

/**
 * Opens one socket. The transport checks `maxMessageSize` itself; it is passed for a socket that can refuse a message
 * before buffering it, and is 0 when there is no limit.
 */
export type WebSocketFactory = (
  url: string,
  protocols: string[],
  headers: Record<string, string>,
  maxMessageSize?: number,
) => WebSocketLike;

/** One HTTP request, as its page sees it. Only a development build looks for what holds a request back. */
export interface PageRequest {
  /** The response's headers have come. */
  readonly onResponse?: () => void;
  /** The request has completed, failed or been cancelled. */
  readonly onEnd?: () => void;
  /** What is holding the request back, with the remedies, if that is known. A timeout's message names it. */
  readonly obstacle?: () => string | undefined;
}

/** Notes that a request is being sent. `isStream` is set for one that holds its connection for as long as it runs. */
export type BeginRequest = (url: string, isStream: boolean, credentials?: RequestCredentials) => PageRequest;

/** What the platform's error code says about a failed request or socket. */
export interface NetworkFailure {
  /** The platform refuses to send such a request. */
  readonly isUnsendable?: boolean;
  /** In a handshake, this means a rejected certificate or a bad key. */
  readonly isTlsFailure?: boolean;
  /** Nothing can have reached the server. */
  readonly isUnsent?: boolean;
  /** The network or the host is down. */
  readonly isUnreachable?: boolean;
  /** The status with which a proxy refused the tunnel. */
  readonly proxyStatus?: number;
}
