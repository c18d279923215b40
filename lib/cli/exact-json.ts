import { randomUUID } from 'node:crypto';
import type { JsonCodec } from '../core/options.js';

/** More digits, or a larger exponent, than a double is sure to keep. */
const INEXACT = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;

/** Escapes, quotes and numbers. */
const TOKENS = /\\.|"|-?\d[\d.eE+-]*/g;

/** Parses JSON. A number that a double might change becomes a string: `mark`, and then its digits. */
export function parseKeepingDigits(text: string, mark = ''): unknown {
  const value: unknown = JSON.parse(text);
  if (!INEXACT.test(text)) return value;
  let inString = false;
  return JSON.parse(
    text.replace(TOKENS, (token) => {
      if (token === '"') inString = !inString;
      return !inString && INEXACT.test(token) ? `"${mark}${token}"` : token;
    }),
  );
}

/**
 * JSON whose numbers keep every digit from `parse` to `stringify`. In between, a long number is a string behind a
 * random mark, which is enough for a command that only passes values on.
 */
export function exactJson(): JsonCodec {
  const mark = randomUUID();
  const marked = new RegExp(`"${mark}([^"]+)"`, 'g');
  return {
    parse: (text) => parseKeepingDigits(text, mark),
    stringify: (value) => JSON.stringify(value).replace(marked, '$1'),
  };
}
