import type { ResponseHead } from '../options.js';

export const MULTIPART = 'multipart/mixed';
export const EVENT_STREAM = 'text/event-stream';

export const contentTypeOf = ({ headers }: ResponseHead): string => headers.get('content-type') ?? '';

/** In lower case, and without parameters. Empty if the response has none. */
export const mediaTypeOf = (head: ResponseHead): string =>
  (/^[^\s;,]*/.exec(contentTypeOf(head))?.[0] ?? '').toLowerCase();

export const isJsonType = (type: string): boolean => /[/+]json$/.test(type);

export const isStream = (head: ResponseHead): boolean => [MULTIPART, EVENT_STREAM].includes(mediaTypeOf(head));

/** Lenient, since not every server's header is a valid media type. RFC 2046 has no default; GraphQL servers use `-`. */
export function boundaryOf(head: ResponseHead): string {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;,]+))/i.exec(contentTypeOf(head)) ?? [];
  return quoted ?? bare ?? '-';
}

export const isSuccess = ({ status }: ResponseHead): boolean => status >= 200 && status < 300;

/** Whether a GraphQL response under this status is a value. Servers reject a bad document with 400, 404 or 422. */
export const mayHoldValue = (head: ResponseHead): boolean => isSuccess(head) || [400, 404, 422].includes(head.status);
