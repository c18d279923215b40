// `#page` in the development build for a browser, which adds a diagnosis to page.ts.
//
// Over HTTP/1.1 a browser opens six connections to an origin, and each stream holds one. A further request then waits
// with no error. This file notices that and says so. Its state is shared by all transports, since the limit is too.
import { timer } from 'rxjs';
import type { BeginRequest, PageRequest } from '../types.js';
import { isInBrowser, resolveUrl } from '../location.js';
import { watchLeaving } from './page.js';

export { failUnlessLeaving$, watchLeaving } from './page.js';

const CONNECTION_LIMIT = 6;

/** For how long a request, and then a probe, must go unanswered to count as held up. */
const PATIENCE = 1000;

interface Sent {
  readonly order: number;
  isWaiting: boolean;
}

interface Origin {
  /** Oldest first. Unanswered ones count too: Firefox shows a response only at its first byte. */
  readonly streams: Set<Sent>;
  requestCount: number;
  /** Whether the limit applies, once that is known. */
  isLimited?: boolean;
  /** The probe that is on its way, for all the requests that wait. */
  probe?: Promise<boolean>;
  hasWarned?: boolean;
}

const origins = new Map<string, Origin>();

/** Whether an origin speaks HTTP/1.x, if the browser tells. For another site's it needs `Timing-Allow-Origin`. */
function speaksHttp1(origin: string): boolean | undefined {
  // No browser speaks HTTP/2 without TLS.
  if (origin.startsWith('http:')) return true;
  // jsdom has no such list.
  const timings = ((performance as Partial<Performance>).getEntries?.() ?? []) as PerformanceResourceTiming[];
  const timing = timings.filter(({ name, nextHopProtocol }) => nextHopProtocol && name.startsWith(`${origin}/`)).at(-1);
  return timing?.nextHopProtocol.startsWith('http/1');
}

/**
 * Whether a request that any server answers at once is still waiting after some time. It takes the `credentials` of the
 * request in question, since a browser keeps the connections with cookies apart from those without.
 */
async function isProbeHeldUp(url: string, credentials: RequestCredentials | undefined, time: number): Promise<boolean> {
  const signal = AbortSignal.timeout(time);
  try {
    await fetch(url, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', credentials, signal });
    return false;
  } catch {
    return signal.aborted;
  }
}

/** The six streams that are ahead of a request in the browser's queue, if there are that many. */
function streamsAhead({ streams }: Origin, request: Sent): Sent[] | undefined {
  const ahead: Sent[] = [];
  for (const stream of streams) {
    if (stream.order >= request.order) break;
    if (ahead.push(stream) === CONNECTION_LIMIT) return ahead;
  }
  return undefined;
}

function track({ origin: name, pathname }: URL, isStream: boolean, credentials?: RequestCredentials): PageRequest {
  const origin = origins.get(name) ?? { streams: new Set(), requestCount: 0 };
  origins.set(name, origin);
  const request = { order: origin.requestCount++, isWaiting: true };
  if (isStream) origin.streams.add(request);
  const stopWatching = watchLeaving();

  const isBehindStreams = (): boolean => request.isWaiting && streamsAhead(origin, request) !== undefined;
  const isLimited = (): boolean | undefined => (origin.isLimited ??= speaksHttp1(name));

  const obstacle = (): string | undefined =>
    isBehindStreams() && isLimited()
      ? `six streams hold all of the browser's HTTP/1.1 connections to ${name}, so other requests wait. ` +
        "Use HTTP/2, a WebSocket, sseTransport's singleConnection, or acrossTabs"
      : undefined;

  const warnOnce = async (): Promise<void> => {
    if (isBehindStreams() && isLimited() === undefined) {
      const isHeldUp = await (origin.probe ??= isProbeHeldUp(name + pathname, credentials, PATIENCE));
      origin.probe = undefined;
      // If a stream has ended meanwhile, the probe may have got its connection, and proves nothing.
      if (streamsAhead(origin, request)) origin.isLimited ??= isHeldUp;
    }
    const message = obstacle();
    if (!message || origin.hasWarned) return;
    origin.hasWarned = true;
    console.warn(`rxgql: ${message}`);
  };

  const warning = isBehindStreams() ? timer(PATIENCE).subscribe(() => void warnOnce()) : undefined;
  const stopWaiting = (): void => {
    request.isWaiting = false;
    warning?.unsubscribe();
  };

  return {
    obstacle,
    onResponse: () => {
      // An answer beside six answered streams needed no connection of its own, unless it came from a cache.
      const hasOvertaken = streamsAhead(origin, request)?.every((stream) => !stream.isWaiting);
      if (hasOvertaken && origin.isLimited !== false) origin.isLimited = speaksHttp1(name) ?? false;
      stopWaiting();
    },
    onEnd: () => {
      origin.streams.delete(request);
      stopWaiting();
      stopWatching();
    },
  };
}

export const beginRequest: BeginRequest = (url, isStream, credentials) => {
  const resolved = isInBrowser() && resolveUrl(url);
  return resolved ? track(resolved, isStream, credentials) : { onEnd: watchLeaving() };
};
