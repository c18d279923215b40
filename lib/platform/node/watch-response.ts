import type { Dispatcher } from 'undici';

export interface ResponseWatcher {
  /** Gets the headers of a response or an upgrade. */
  readonly onHeaders?: (headers: Record<string, string | string[] | undefined>) => void;
  /** Called when the request fails or is cancelled. */
  readonly onFailure?: () => void;
}

/** For an interceptor: a handler that tells a watcher first, and passes everything on. */
export const watchResponse = (
  handler: Dispatcher.DispatchHandler,
  { onHeaders, onFailure }: ResponseWatcher,
): Dispatcher.DispatchHandler => ({
  onRequestStart: (...args) => handler.onRequestStart?.(...args),
  onRequestUpgrade: (controller, status, headers, socket) => {
    onHeaders?.(headers);
    handler.onRequestUpgrade?.(controller, status, headers, socket);
  },
  onResponseStart: (controller, status, headers, statusText) => {
    onHeaders?.(headers);
    handler.onResponseStart?.(controller, status, headers, statusText);
  },
  onResponseData: (...args) => handler.onResponseData?.(...args),
  onResponseEnd: (...args) => handler.onResponseEnd?.(...args),
  onResponseError: (...args) => {
    onFailure?.();
    handler.onResponseError?.(...args);
  },
});
