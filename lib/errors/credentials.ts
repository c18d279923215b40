// Tells the credentials among the values that were sent to a server from the values that only look like words.

/** A value under such a name, at any depth, is a credential whatever it looks like. "author" is not such a name. */
const CREDENTIAL_NAME = /auth(?!or(?!i))|bearer|credential|jwt|key|pass|pwd|secret|sess|sid$|sig|token/i;

/** Under any other name, only a value that looks random is taken for one. */
const RANDOM_LOOKING = /^(?=.*\d)(?=.*[a-z])[\w.~+/=%-]{16,}$/i;

/** Below this length a credential could as well be a word of the message, or a number in it. */
const UNMISTAKABLE_LENGTH = 8;

/** Whether a text is nothing but words. */
export const isOrdinaryText = (text: string): boolean => /^ ?[A-Z]?[a-z ]*$/.test(text);

/** The pairs of a cookie header or a query string. */
const pairsOf = (text: string, separator: string): Record<string, string>[] =>
  text.split(separator).map((pair) => {
    const [name = '', ...value] = pair.trim().split('=');
    return { [name]: value.join('=') };
  });

/** What a reversible encoding hides, or nothing if the text is not in that encoding. */
function decoded(decode: (text: string) => string, text: string): string {
  try {
    return decode(text);
  } catch {
    return '';
  }
}

/** The spellings in which a server may echo a credential. */
function spellingsOf(value: string): string[] {
  const [, scheme, rest = value] = /^(bearer|basic|token) +(.*)/i.exec(value) ?? [];
  if (!rest) return [];
  const password = /basic/i.test(scheme ?? '') ? spellingsOf(decoded(atob, rest).replace(/^[^:]*:/, '')) : [];
  const isMistakable = rest.length < UNMISTAKABLE_LENGTH && (rest.length < 4 || isOrdinaryText(rest));
  const spellings = isMistakable
    ? [`"${rest}"`, `=${rest}`, scheme ? value : '']
    : [rest, JSON.stringify(rest).slice(1, -1), decoded(encodeURIComponent, rest), decoded(decodeURIComponent, rest)];
  return [...spellings, ...password].filter(Boolean);
}

/** The credentials among some named values, each in all its spellings. A `url` and a `cookie` are taken apart. */
export function credentialsIn(sent: unknown): string[] {
  const credentials: string[] = [];
  const seen = new Set<unknown>();

  const visit = (value: unknown, path: string[]): void => {
    if (typeof value === 'string') visitText(value, path);
    else if (typeof value === 'object' && value && !seen.has(value)) {
      seen.add(value);
      for (const [name, child] of Object.entries(value)) visit(child, Array.isArray(value) ? path : [...path, name]);
    }
  };

  const visitText = (text: string, path: string[]): void => {
    const name = path.at(-1)?.toLowerCase();
    if (name === 'url') {
      const [, password] = /^[^/]*\/\/[^/:]*:([^/]*)@/.exec(text) ?? [];
      const [, query = ''] = /\?([^#]*)/.exec(text) ?? [];
      visit([{ password }, pairsOf(query, '&')], []);
    } else if (name === 'cookie') visit(pairsOf(text, ';'), ['cookies']);
    else {
      const isCookie = path[0] === 'cookies' && text.length >= UNMISTAKABLE_LENGTH && !isOrdinaryText(text);
      const isNamed = path.some((each) => CREDENTIAL_NAME.test(each));
      if (isCookie || isNamed || RANDOM_LOOKING.test(text)) credentials.push(...spellingsOf(text));
    }
  };

  visit(sent, []);
  return credentials;
}
