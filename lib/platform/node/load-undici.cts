// `#undici`. This file is CommonJS in both builds, since only `require` can load a package on demand and synchronously.
import type * as Undici from 'undici';

/**
 * The `Event` class that an `EventTarget` accepts. Angular's server rendering replaces the global one with that of its
 * DOM emulation, so it is taken from an event that the runtime makes itself.
 */
export function nativeEventClass(): typeof Event {
  let found = Event;
  const controller = new AbortController();
  controller.signal.addEventListener('abort', (event) => (found = event.constructor as typeof Event));
  controller.abort();
  return found;
}

/** Loads undici at its first use. That takes time and has a side effect, which importing rxgql must not have. */
export function loadUndici(): typeof Undici {
  // undici installs a global dispatcher if it finds none, and on Node 26 that would take HTTP/2 from the application's
  // `fetch`. Using any class of Node's own `fetch` makes Node install its own dispatcher first.
  new Headers();
  // As it loads, undici derives the events of its WebSocket from the global class.
  const [applicationsEvent, nativeEvent] = [Event, nativeEventClass()];
  const isReplaced = applicationsEvent !== nativeEvent;
  if (isReplaced) globalThis.Event = nativeEvent;
  try {
    // Bun answers the bare name "undici" with an imitation that ignores dispatchers. The path gets the real package.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require('undici/index.js') as typeof Undici;
  } finally {
    if (isReplaced) globalThis.Event = applicationsEvent;
  }
}
