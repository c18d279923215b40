// `#page` in a browser.
//
// Leaving a page is not an error, yet browsers fail its connections: Chromium after `pagehide`, Firefox and WebKit
// right after `beforeunload`, while the page lives on until the next one has loaded. Nothing tells a page that it stays
// after all, as it does for a download link. So such a failure is held back for a while, and not dropped.
import { fromEvent, mergeMap, noop, race, throwError, timer, type Observable } from 'rxjs';
import { now } from '../../errors/deadline.js';
import { isInBrowser } from '../location.js';
import type { BeginRequest } from '../types.js';

/** How long a navigation gets to replace the page. */
const LEAVING_TIME = 3000;

/** Until this time, a failure is taken to be caused by a navigation. All transports share it, as they share the page. */
let leavingUntil = 0;

function startLeaving(): void {
  leavingUntil = now() + LEAVING_TIME;
}

const PAGE_EVENTS = {
  beforeunload: (): void => {
    // The browser may now ask the user to confirm, for any length of time. No timer runs until that is over.
    leavingUntil = Infinity;
    timer(0).subscribe(startLeaving);
  },
  pagehide: startLeaving,
  // The return from the back/forward cache.
  pageshow: (): void => {
    leavingUntil = 0;
  },
};

/** Listens for the page being left, until the result is called. Every open request and socket does so. */
export function watchLeaving(): () => void {
  if (!isInBrowser()) return noop;
  const listeners = Object.entries(PAGE_EVENTS).map(([type, onEvent]) =>
    fromEvent(globalThis, type).subscribe(onEvent),
  );
  return () => listeners.forEach((listener) => listener.unsubscribe());
}

/**
 * Passes on the failure of a connection, unless the page is being left. If the page stays or comes back, it gets the
 * failure then.
 *
 * ```
 * page    --beforeunload----------
 * result    ^-- LEAVING_TIME --#
 * ```
 */
export function failUnlessLeaving$(error: unknown): Observable<never> {
  const failure$ = throwError(() => error);
  const remaining = Math.min(leavingUntil - now(), LEAVING_TIME);
  if (remaining <= 0) return failure$;
  return race(timer(remaining), fromEvent(globalThis, 'pageshow')).pipe(mergeMap(() => failure$));
}

export const beginRequest: BeginRequest = () => ({ onEnd: watchLeaving() });
