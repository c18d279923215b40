// The lines of `--verbose`. Whatever comes from the wire passes through here, to be redacted, cut and escaped.
import type { Secrets } from '../secrets.js';
import { HIDDEN, hideNamedCredentials, isCredential, namedStringsIn } from './named-strings.js';

/** How many characters of a line are shown. */
const SHOWN_LENGTH = 2000;

/** How many are looked at. It is more, so that the cut cannot leave a piece of a credential too short to recognise. */
export const EXAMINED_LENGTH = 2 * SHOWN_LENGTH;

/** What a terminal would obey, or would take for the end of a line. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Headers whose names only sound like those of credentials. */
const ABOUT_CREDENTIALS = /^(www-authenticate|proxy-authenticate|access-control-.*)$/;

/** Sent, received, or an event of the connection. */
type Mark = '>' | '<' | '*';

export interface Trace {
  readonly secrets: Secrets;
  /** Shows text from the wire. `note` is in the command's own words. */
  readonly line: (mark: Mark, text: string, note?: string) => void;
  readonly headers: (mark: Mark, headers: Iterable<[name: string, value: string]>) => void;
  /** Shows the start of a request. Like `sent`, it learns the credentials, since the server may echo them. */
  readonly request: (method: string, url: string, headers: Record<string, string>) => void;
  /** Shows a body or a socket message that goes to the server. */
  readonly sent: (text: string, note?: string) => void;
}

/** The value of a text in JSON, or nothing if it is not JSON. */
export function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const escape = (character: string): string =>
  character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

export function createTrace(tell: (message: string) => void, secrets: Secrets): Trace {
  const line: Trace['line'] = (mark, text, note) => {
    const redacted = secrets.redact(hideNamedCredentials(text.slice(0, EXAMINED_LENGTH)));
    const isCut = redacted.length > SHOWN_LENGTH || text.length > EXAMINED_LENGTH;
    const shown = redacted.slice(0, SHOWN_LENGTH).replace(UNPRINTABLE, escape);
    tell([mark, shown, isCut && '(cut)', note && `(${note})`].filter(Boolean).join(' '));
  };

  const headers: Trace['headers'] = (mark, entries) => {
    for (const [name, value] of entries) {
      const isHidden = name.endsWith('cookie') || (isCredential(name, value) && !ABOUT_CREDENTIALS.test(name));
      line(mark, `${name}: ${isHidden ? HIDDEN : value}`);
    }
  };

  const request: Trace['request'] = (method, url, given) => {
    const { origin, pathname, search } = new URL(url);
    // Some services take their key as a segment of the path.
    secrets.learn([{ url }, given, pathname.split('/')]);
    line('>', `${method} ${origin}${pathname}${search && `?${HIDDEN}`}`);
    headers('>', Object.entries(given));
  };

  const sent: Trace['sent'] = (text, note) => {
    secrets.learn([parsed(text), namedStringsIn(text)]);
    line('>', text, note);
  };

  return { secrets, line, headers, request, sent };
}
