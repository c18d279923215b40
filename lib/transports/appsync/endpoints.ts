/** An API's own host, or that of a VPC endpoint, which has `vpce` after the region. */
const AWS_HOST = /^[^.]+\.appsync-api\.([^.]+)(\.vpce)?\.amazonaws\.com(?:\.cn)?$/;

/** The region of an HTTP endpoint, unless it is on a custom domain. */
export const regionOf = (url: string): string | undefined => AWS_HOST.exec(new URL(url).hostname)?.[1];

export const isVpcEndpoint = (url: string): boolean => !!AWS_HOST.exec(new URL(url).hostname)?.[2];

/** An HTTP endpoint with one more segment in its path. */
export function below(url: string, segment: string): string {
  const { origin, pathname } = new URL(url);
  return `${origin}${pathname.replace(/\/$/, '')}/${segment}`;
}

/** The real-time endpoint that goes with an HTTP endpoint. A VPC endpoint serves both under one URL. */
export function realtimeUrlOf(url: string): string {
  const socketUrl = new URL(url).href.replace(/^http/, 'ws');
  if (isVpcEndpoint(url)) return socketUrl;
  return regionOf(url) ? socketUrl.replace('.appsync-api.', '.appsync-realtime-api.') : below(socketUrl, 'realtime');
}
