import { map, type Observable } from 'rxjs';
import { resolve$ } from '../support/lazy.js';
import type { HeaderMap, HeadersOption } from './request.js';

/** What HTTP allows as the name of a header or a cookie. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/**
 * Reads a `headers` option, with names in lower case. An unset header stays as `undefined`, so that it can override
 * another. The check is ours because the platform's own error would quote the value, which may be a credential.
 */
export const resolveHeaders$ = (headers?: HeadersOption): Observable<HeaderMap> =>
  resolve$(headers, 'headers').pipe(
    map((given) =>
      Object.fromEntries(
        // A `Headers` object has no entries of its own, and would otherwise be dropped in silence.
        (Symbol.iterator in Object(given) ? [...(given as Headers)] : Object.entries(given ?? {})).map(
          ([name, value]: [string, unknown]) => {
            if (!TOKEN.test(name)) throw new TypeError('A header name has an illegal character');
            const text = value == null ? undefined : ''.concat(value as string).trim();
            if (Object(value) === value || /[^\t -~\x80-\xff]/.test(text ?? '')) {
              throw new TypeError(`The value of the header ${name} is not text, or has an illegal character`);
            }
            return [name.toLowerCase(), text];
          },
        ),
      ),
    ),
  );

/** The headers to send: later ones win, and unset ones are left out. */
export const mergeHeaders = (...layers: HeaderMap[]): Record<string, string> =>
  Object.fromEntries(
    Object.entries(Object.assign({}, ...layers) as HeaderMap).filter(
      (entry): entry is [string, string] => entry[1] != null,
    ),
  );
