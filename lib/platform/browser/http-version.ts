// Two ways to learn whether the limit on connections applies to an origin.

/** Whether an origin speaks HTTP/1.x, if the browser tells. For another site's it needs `Timing-Allow-Origin`. */
export function speaksHttp1(origin: string): boolean | undefined {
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
export async function isProbeHeldUp(
  url: string,
  credentials: RequestCredentials | undefined,
  time: number,
): Promise<boolean> {
  const signal = AbortSignal.timeout(time);
  try {
    await fetch(url, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', credentials, signal });
    return false;
  } catch {
    return signal.aborted;
  }
}
