// `#undici`. This file is CommonJS in both builds, since only `require` can load a package on demand and synchronously.
import type * as Undici from 'undici';

type EventClasses = Pick<typeof globalThis, 'Event' | 'EventTarget'>;

/**
 * The runtime's own classes. Angular's server rendering, jsdom and happy-dom replace the global ones, so they are taken
 * from an event that the runtime makes itself. It is a stream's, since happy-dom replaces `AbortController` too.
 */
function nativeEventClasses(): EventClasses {
  let found = { Event, EventTarget };
  const start = ({ signal }: WritableStreamDefaultController): void =>
    signal.addEventListener('abort', (event) => {
      found = {
        Event: event.constructor,
        EventTarget: Object.getPrototypeOf(signal.constructor) as unknown,
      } as EventClasses;
    });
  void new WritableStream({ start }).abort();
  return found;
}

/** Loads undici at its first use. That takes time and has a side effect, which importing rxgql must not have. */
export function loadUndici(): typeof Undici {
  // undici installs a global dispatcher if it finds none, and on Node 26 that would take HTTP/2 from the application's
  // `fetch`. Using any class of Node's own `fetch` makes Node install its own dispatcher first.
  new Headers();
  // As it loads, undici derives its WebSocket and the events from the global classes.
  const [given, native] = [{ Event, EventTarget }, nativeEventClasses()];
  const isReplaced = given.Event !== native.Event || given.EventTarget !== native.EventTarget;
  if (isReplaced) Object.assign(globalThis, native);
  try {
    // Bun answers the bare name "undici" with an imitation that ignores dispatchers. The path gets the real package.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require('undici/index.js') as typeof Undici;
  } finally {
    if (isReplaced) Object.assign(globalThis, given);
  }
}
