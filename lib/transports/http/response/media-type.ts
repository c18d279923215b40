import type { ResponseHead } from '../options.js';

export const MULTIPART = 'multipart/mixed';
export const EVENT_STREAM = 'text/event-stream';

const contentTypeOf = ({ headers }: ResponseHead): string => headers.get('content-type') ?? '';

/** In lower case, and without parameters. Empty if the response has none. */
export const mediaTypeOf = (head: ResponseHead): string =>
  (/^[^\s;,]*/.exec(contentTypeOf(head))?.[0] ?? '').toLowerCase();

export const isJsonType = (type: string): boolean => /[/+]json$/.test(type);

export const isStream = (head: ResponseHead): boolean => [MULTIPART, EVENT_STREAM].includes(mediaTypeOf(head));

/** Lenient, since Strawberry's header is not a valid media type. RFC 2046 has no default; GraphQL servers use `-`. */
export function boundaryOf(head: ResponseHead): string {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;,]+))/i.exec(contentTypeOf(head)) ?? [];
  return quoted ?? bare ?? '-';
}

/**
 * Whether a reply comes from gqlgen's transport for `@defer`. That takes any `Accept` header with multipart in it, and
 * closes a subscription's body after the first event. Apollo Router may use the same label, but with another boundary.
 */
export const isForDeferOnly = (head: ResponseHead): boolean =>
  /deferSpec/i.test(contentTypeOf(head)) && !/subscriptionSpec/i.test(contentTypeOf(head)) && boundaryOf(head) === '-';

export const isSuccess = ({ status }: ResponseHead): boolean => status >= 200 && status < 300;

/** Whether a GraphQL response under this status is a value. Servers reject a bad document with 400, 404 or 422. */
export const mayHoldValue = (head: ResponseHead): boolean => isSuccess(head) || [400, 404, 422].includes(head.status);
