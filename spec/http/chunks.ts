import fc from 'fast-check';
import { concat, from, NEVER } from 'rxjs';
import { observe } from '../support/observe.js';

export const bytesOf = (text: string) => new TextEncoder().encode(text);

/** Any way to cut a body: a few random cuts, or chunks of one small size. */
export const cutter = fc.oneof(
  fc.array(fc.nat(), { maxLength: 12 }).map((cuts) => (bytes: Uint8Array) => {
    const at = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
    return at.slice(1).map((end, index) => bytes.subarray(at[index], end));
  }),
  fc.integer({ min: 1, max: 7 }).map((size) => (bytes: Uint8Array) => inChunks(bytes, size)),
);

export const inChunks = (bytes: Uint8Array, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));

/** What a decoder makes of some chunks. With `hold`, the body stays open after them. */
export function decode(operator, chunks: (Uint8Array | string)[], { hold = false } = {}) {
  const bytes$ = from(chunks.map((chunk) => (typeof chunk === 'string' ? bytesOf(chunk) : chunk)));
  const { values, error, completed } = observe((hold ? concat(bytes$, NEVER) : bytes$).pipe(operator));
  return { values, end: error ? `${error.name}: ${error.message}` : completed ? 'complete' : 'open' };
}

const awkward = [
  '\r\n--graphql--\r\n',
  '\n---',
  '}',
  '{',
  ']',
  '"',
  '\\',
  '\ufffd',
  '\ufffc',
  '\ufeff',
  '🐀',
  '\u2028',
];
const text = fc.array(fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: 'grapheme', maxLength: 4 })), {
  maxLength: 5,
});

/** Results whose strings hold all that could mislead a parser. */
export const results = fc
  .array(text, { minLength: 1, maxLength: 4 })
  .map((texts) => texts.map((pieces, n) => ({ data: { tick: { n, text: pieces.join(''), list: [{}, []] } } })));
