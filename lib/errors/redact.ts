// A server's error page may echo the credentials that it was sent, and errors get logged. So all text that an error
// quotes from a server goes through a redactor that knows what was sent. rxgql's own words never do.
import { credentialsIn, isOrdinaryText } from './credentials.js';

/** Takes credentials out of text that came from a server. */
export type Redact = (quoted: string) => string;

/** How many characters in a row identify a credential. A server may echo only a part of one. */
const FRAGMENT_LENGTH = 8;

const QUERY_STRING = /\?[\w%.[\]-]{1,64}=[^\s"'<]*/g;
/** AWS explains a wrong signature by quoting the request that it expected, with a session token in it. */
const AWS_TOKEN = /(x-amz-security-token:)[^\s\\']+/gi;
const HIDDEN = '…';

function fragmentsOf(credential: string): string[] {
  const count = Math.max(credential.length - FRAGMENT_LENGTH + 1, 1);
  return Array.from({ length: count }, (_, start) => credential.slice(start, start + FRAGMENT_LENGTH));
}

/** What a redactor looks for. It is worked out once, since one reply may hold thousands of errors. */
interface Secrets {
  readonly credentials: string[];
  readonly fragments: Set<string>;
  /** The lengths of the fragments. There are at most eight, so a search takes linear time. */
  readonly lengths: Set<number>;
}

function secretsIn(sent: unknown): Secrets {
  const credentials = credentialsIn(sent);
  const fragments = credentials.flatMap(fragmentsOf);
  return { credentials, fragments: new Set(fragments), lengths: new Set(fragments.map(({ length }) => length)) };
}

/** The stretches of a text that fragments cover. */
function stretchesOf(text: string, { fragments, lengths }: Secrets): { start: number; end: number }[] {
  const stretches: { start: number; end: number }[] = [];
  for (let start = 0; start < text.length; start++) {
    for (const length of lengths) {
      if (!fragments.has(text.slice(start, start + length))) continue;
      const last = stretches.at(-1);
      if (last && start <= last.end) last.end = Math.max(last.end, start + length);
      else stretches.push({ start, end: start + length });
    }
  }
  return stretches;
}

/**
 * Makes a redactor.
 *
 * @param sent Gives everything that went to the server and may hold a credential, as named values at any depth, such
 * as `{ url, headers, connectionParams }`. It is called once, when there is first something to quote.
 */
export function redactor(sent: () => unknown): Redact {
  let secrets: Secrets | undefined;
  return (quoted) => {
    const text = quoted.replace(QUERY_STRING, `?${HIDDEN}`).replace(AWS_TOKEN, `$1${HIDDEN}`);
    secrets ??= secretsIn(sent());
    let redacted = '';
    let copied = 0;
    for (const { start, end } of stretchesOf(text, secrets)) {
      const stretch = text.slice(start, end);
      // The password "authentication-42" must not cost a message its word "authentication".
      if (isOrdinaryText(stretch) && !secrets.credentials.includes(stretch)) continue;
      redacted += text.slice(copied, start) + HIDDEN;
      copied = end;
    }
    return redacted + text.slice(copied);
  };
}

/**
 * The key under which a platform's `Response` or socket lists, as named values, what the platform sent on top of what
 * the transport gave it: a jar's cookies, or a proxy's login. The transport's redactor must know those too.
 */
export const ALSO_SENT = /* @__PURE__ */ Symbol.for('rxgql.alsoSent');

export const alsoSentWith = (responseOrSocket: object): unknown =>
  (responseOrSocket as { [ALSO_SENT]?: unknown })[ALSO_SENT];

/** A URL as a message may show it: without user, password, query string or fragment. */
export const endpointOf = (url: string): string => url.replace(/[?#][^]*/, '').replace(/^([^/]*\/\/)?[^/]*@/, '$1');
