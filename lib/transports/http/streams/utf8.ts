// A UTF-8 decoder for a stream of messages. `TextDecoder`'s own options do not serve: `fatal` would lose the intact
// messages that share a chunk with the damage, and `stream` is several times slower on Node.
import { REPLACEMENT, textDecoder } from '../../../core/text-codec.js';

export const INVALID_UTF8 = 'Invalid UTF-8';

/** Marks invalid bytes in our text instead. No valid UTF-8 decodes to a lone surrogate. */
const INVALID_MARK = '\udc00';
const LONE_SURROGATE = /\p{Cs}/u;
const LEADING_BOM = /^\ufeff/;

// The first byte of a character tells its length (RFC 3629, section 3).
const FIRST_NON_ASCII = 0x80;
const FIRST_OF_TWO = 0xc0;
const FIRST_OF_THREE = 0xe0;
const FIRST_OF_FOUR = 0xf0;

export interface Utf8Decoder {
  /** Decodes the next chunk. A character that is cut off waits for its other bytes. */
  readonly decode: (chunk: Uint8Array) => string;
  /** Whether a piece of the decoded text came from valid bytes. */
  readonly isValid: (piece: string) => boolean;
}

/** How many bytes at the end are the start of an unfinished character. */
function unfinishedLength(bytes: Uint8Array): number {
  for (let present = 1; present < 4; present++) {
    const byte = bytes[bytes.length - present] ?? 0;
    if (byte < FIRST_NON_ASCII) break;
    if (byte < FIRST_OF_TWO) continue;
    const needed = byte < FIRST_OF_THREE ? 2 : byte < FIRST_OF_FOUR ? 3 : 4;
    return present < needed ? present : 0;
  }
  return 0;
}

function join(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Turns each U+FFFD that was really sent (EF BF BD) into U+FFFC (EF BF BC), which has the same length. */
const hideReplacements = (bytes: Uint8Array): Uint8Array =>
  bytes.map((byte, at) => (bytes[at - 2] === 0xef && bytes[at - 1] === 0xbf && byte === 0xbd ? 0xbc : byte));

export function utf8Decoder(): Utf8Decoder {
  const decoder = textDecoder();
  let heldBytes: Uint8Array | undefined;
  let hasStarted = false;
  let hasDamage = false;

  /** A U+FFFD in `text` stands for invalid bytes if it is still there once the real ones are hidden. */
  const markInvalid = (text: string, bytes: Uint8Array): string => {
    const onlyInvalid = decoder.decode(hideReplacements(bytes));
    hasDamage ||= onlyInvalid.includes(REPLACEMENT);
    return text.replaceAll(REPLACEMENT, (found, at: number) => (onlyInvalid[at] === found ? INVALID_MARK : found));
  };

  const wholeCharacters = (chunk: Uint8Array): Uint8Array => {
    const bytes = heldBytes ? join(heldBytes, chunk) : chunk;
    const unfinished = unfinishedLength(bytes);
    // A copy, since the source may use its buffer again.
    heldBytes = unfinished ? Uint8Array.from(bytes.subarray(-unfinished)) : undefined;
    return unfinished ? bytes.subarray(0, -unfinished) : bytes;
  };

  const isValid = (piece: string): boolean => !hasDamage || !LONE_SURROGATE.test(piece);

  return {
    decode: (chunk) => {
      const bytes = wholeCharacters(chunk);
      let text = decoder.decode(bytes);
      if (text.includes(REPLACEMENT)) text = markInvalid(text, bytes);
      if (hasStarted || !text) return text;
      hasStarted = true;
      return text.replace(LEADING_BOM, '');
    },
    isValid,
  };
}
