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
