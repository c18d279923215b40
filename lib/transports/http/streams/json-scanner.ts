// Finds where a JSON object or list ends, by counting the brackets outside its strings. It does not validate.

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPENING_BRACKET = 0x5b;
const CLOSING_BRACKET = 0x5d;
const OPENING_BRACE = 0x7b;
const CLOSING_BRACE = 0x7d;

/**
 * Reads `text` from `start` to `end`, and gives the index after the closing bracket, if that has come. If not, the next
 * call goes on with the next piece of text, so no character is read twice.
 */
export type JsonScanner = (text: string, start: number, end: number) => number | undefined;

export function jsonScanner(): JsonScanner {
  let depth = 0;
  let endedInString = false;
  let endedInEscape = false;

  return (text, start, end) => {
    let at = endedInEscape ? start + 1 : start;
    let inString = endedInString;
    while (at < end) {
      if (inString) {
        const quote = closingQuoteIn(text, at, end);
        inString = quote >= end;
        at = inString ? quote : quote + 1;
        continue;
      }
      const code = text.charCodeAt(at++);
      if (code === QUOTE) {
        inString = true;
      } else if (code === OPENING_BRACE || code === OPENING_BRACKET) {
        depth++;
      } else if (code === CLOSING_BRACE || code === CLOSING_BRACKET) {
        depth--;
        if (depth > 0) continue;
        depth = 0;
        endedInString = endedInEscape = false;
        return at;
      }
    }
    endedInString = inString;
    endedInEscape = at > end;
    return undefined;
  };
}

/** The index of the quote that ends a string, or else `end`, or one more if the last character begins an escape. */
function closingQuoteIn(text: string, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) break;
    at += code === BACKSLASH ? 2 : 1;
  }
  return at;
}
