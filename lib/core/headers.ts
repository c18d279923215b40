import { map, of, type Observable } from 'rxjs';
import { resolve$ } from './callbacks.js';
import type { HeaderMap, HeadersOption } from './request.js';

/** What HTTP allows as the name of a header or a cookie (RFC 9110, section 5.6.2). */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

const ILLEGAL_IN_VALUE = /[^\t -~\x80-\xff]/;

/** The check is ours because the platform's own error would quote the value, which may be a credential. */
function checkedHeader([name, value]: [string, unknown]): [string, string | undefined] {
  if (!TOKEN.test(name)) throw new TypeError('A header name has an illegal character');
  if (value == null) return [name.toLowerCase(), undefined];
  const isPrimitive = Object(value) !== value;
  const text = isPrimitive ? (value as string | number | boolean).toString().trim() : undefined;
  if (text === undefined || ILLEGAL_IN_VALUE.test(text)) {
    throw new TypeError(`The value of the header ${name} is not text, or has an illegal character`);
  }
  return [name.toLowerCase(), text];
}

function toHeaderMap(given: HeaderMap | Headers | undefined): HeaderMap {
  // A `Headers` object has no entries of its own, and would otherwise be dropped in silence.
  const entries = Symbol.iterator in Object(given) ? [...(given as Headers)] : Object.entries(given ?? {});
  return Object.fromEntries(entries.map(checkedHeader));
}

/** Reads a `headers` option, with names in lower case. An unset header stays as `undefined`, to override another. */
export const resolveHeaders$ = (headers?: HeadersOption): Observable<HeaderMap> =>
  headers ? resolve$(headers, 'headers').pipe(map(toHeaderMap)) : of({});

/** The headers to send: later ones win, and unset ones are left out. */
export function mergeHeaders(...layers: HeaderMap[]): Record<string, string> {
  const merged: Record<string, string> = {};
  for (const layer of layers) {
    for (const [name, value] of Object.entries(layer)) {
      if (value == null) Reflect.deleteProperty(merged, name);
      else merged[name] = value;
    }
  }
  return merged;
}
