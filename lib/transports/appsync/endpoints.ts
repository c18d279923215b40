const STANDARD_HOST = /^[^.]+\.appsync-api\.([^.]+)\.amazonaws\.com(?:\.cn)?$/;

/** The region of an HTTP endpoint, unless it is on a custom domain. */
export const regionOf = (url: string): string | undefined => STANDARD_HOST.exec(new URL(url).hostname)?.[1];

/** An HTTP endpoint with one more segment in its path. */
export const below = (url: string, segment: string): string => {
  const { origin, pathname } = new URL(url);
  return `${origin}${pathname.replace(/\/$/, '')}/${segment}`;
};

/** The real-time endpoint that goes with an HTTP endpoint. */
export const realtimeUrlOf = (url: string): string =>
  (regionOf(url)
    ? new URL(url).href.replace('.appsync-api.', '.appsync-realtime-api.')
    : below(url, 'realtime')
  ).replace(/^http/, 'ws');
