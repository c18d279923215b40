import type { GraphQLFormattedError } from 'graphql';
import { concat, isObservable, map, of, type Observable } from 'rxjs';
import type { GraphQLResult } from '../core/result.js';
import { encodeText } from '../core/text-codec.js';

/** A result; `{}` for a heartbeat; or an envelope, such as `{ payload: null, errors }` for a router's fatal error. */
export type MultipartPart =
  | GraphQLResult<unknown>
  | { readonly payload: GraphQLResult<unknown> | null; readonly errors?: readonly GraphQLFormattedError[] };

export interface MultipartBytesOptions {
  /** Default: `'graphql'`. */
  readonly boundary?: string;
}

/** A `Uint8Array` that `new Response()` accepts, spelt so that TypeScript before 5.7 can read it. */
type Bytes = ReturnType<Uint8Array['slice']>;

const envelope = (part: MultipartPart): object =>
  'payload' in part || !Object.keys(part).length ? part : { payload: part };

/**
 * Encodes results as Apollo Router encodes a multipart subscription. A list gives the whole body. An Observable gives
 * a chunk for each result, in the same frame, and the body's ending when it completes.
 *
 * @example
 * mockTransport(() => multipartBytes(cold('-a-b|', results)).pipe(parseMultipart('graphql')));
 */
export function multipartBytes(results: readonly MultipartPart[], options?: MultipartBytesOptions): Bytes;
export function multipartBytes(results: Observable<MultipartPart>, options?: MultipartBytesOptions): Observable<Bytes>;
export function multipartBytes(
  results: readonly MultipartPart[] | Observable<MultipartPart>,
  { boundary = 'graphql' }: MultipartBytesOptions = {},
): Bytes | Observable<Bytes> {
  const delimiter = `\r\n--${boundary}`;
  const ending = '--\r\n';
  const textOf = (part: MultipartPart): string =>
    `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(envelope(part))}${delimiter}`;

  if (Array.isArray(results)) return encodeText(delimiter + results.map(textOf).join('') + ending);
  if (!isObservable(results)) throw new TypeError('multipartBytes takes a list or an Observable of results');
  return concat(results.pipe(map(textOf)), of(ending)).pipe(
    map((text, index) => encodeText(index ? text : delimiter + text)),
  );
}
