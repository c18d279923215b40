// What every provided client needs in a server render, with or without hydration.
import { isPlatformServer, PlatformLocation } from '@angular/common';
import { inject, NgZone, PLATFORM_ID } from '@angular/core';
import { defer, EMPTY, merge } from 'rxjs';
import type { Middleware } from '../core/request.js';

/** Whether the current injection context belongs to a server render, or to a prerender. */
export const isOnServer = (): boolean => isPlatformServer(inject(PLATFORM_ID, { optional: true }) ?? {});

/** What a browser would resolve a relative URL against. Nothing, if the render was given no http(s) URL. */
function baseUrlOf(location: PlatformLocation): string | undefined {
  const { protocol, hostname, port, pathname } = location;
  if (!/^https?:$/.test(protocol) || !hostname) return undefined;
  const page = new URL(`${protocol}//${hostname}:${port}`);
  // Assigned, not resolved: the visitor chooses the path, and one that begins with `//` would name another host.
  page.pathname = pathname;
  return new URL(location.getBaseHrefFromDOM() || '', page).href;
}

/** Gives each request the page's address, and tells a `liveState` not to wait for its subscription. */
export function onServer(): Middleware {
  const location = inject(PlatformLocation);
  const zone = inject(NgZone);
  return (next) => (request) =>
    merge(
      defer(() => next({ baseUrl: baseUrlOf(location), ...request })),
      // A subscription holds no pending task, so the render would end before its start.
      defer(() => {
        if (request.loadAtOnce) zone.run(request.loadAtOnce);
        return EMPTY;
      }),
    );
}
