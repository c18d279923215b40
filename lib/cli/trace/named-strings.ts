// Finds credentials by their names in text that may be cut short or nested, and so cannot be parsed.
import { credentialsIn } from '../../errors/credentials.js';

export const HIDDEN = '…';

/**
 * A name and its string: in JSON, in JSON that is quoted within JSON, or as an argument in a document. The string is
 * only looked at, since the next name may be within it.
 */
const NAMED_STRING = /\b([\w-]{1,64})\\*"?\s*:\s*\\*"(?=([^"\\]*(?:\\+[^"\\]+)*))/g;

export const isCredential = (name: string, value: string): boolean => credentialsIn({ [name]: value }).length > 0;

export const namedStringsIn = (text: string): Record<string, string>[] =>
  Array.from(text.matchAll(NAMED_STRING), ([, name = '', value = '']) => ({ [name]: value }));

/** Also covers credentials that the command never sent, such as the token in the result of a login. */
export function hideNamedCredentials(text: string): string {
  let shown = '';
  let copied = 0;
  for (const match of text.matchAll(NAMED_STRING)) {
    const [opening, name = '', value = ''] = match;
    if (!isCredential(name, value)) continue;
    const start = match.index + opening.length;
    shown += text.slice(copied, start) + HIDDEN;
    copied = start + value.length;
  }
  return shown + text.slice(copied);
}
