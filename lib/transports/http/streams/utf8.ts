import type { TransportProtocolError } from '../../../errors/classes.js';
import { protocolError } from '../../../errors/old-failure.js';

/** Marks invalid bytes in decoded text. No valid UTF-8 decodes to a lone surrogate. */
const INVALID = '\udc00';

export interface Utf8Decoder {
  /** Decodes the next chunk. A character that is cut off waits for its other bytes. */
  readonly decode: (chunk: Uint8Array) => string;
  /** The error for a piece of the decoded text, if invalid bytes went into it. */
  readonly check: (piece: string) => TransportProtocolError | undefined;
}

/** How many bytes at the end are the start of an unfinished character. */
const unfinished = (bytes: Uint8Array): number => {
  for (let back = 1; back < 4; back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? back : 0;
  }
  return 0;
};

/**
 * A UTF-8 decoder for a stream of messages. `TextDecoder`'s `fatal` would lose the intact messages that share a chunk
 * with the damage, and its `stream` is several times slower on Node.
 */
export const utf8Decoder = (): Utf8Decoder => {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let held: Uint8Array | undefined;
  let started = false;
  let damaged = false;

  /** Tells invalid bytes from a U+FFFD that was really sent: with those disguised, only the former decode to one. */
  const markInvalid = (bytes: Uint8Array, text: string): string =>
    decoder
      .decode(bytes.map((byte, i) => (byte === 0xbd && bytes[i - 1] === 0xbf && bytes[i - 2] === 0xef ? 0xbc : byte)))
      .replace(/[\ufffc\ufffd]/g, (found, index: number) => {
        if (found === '\ufffc') return text.charAt(index);
        damaged = true;
        return INVALID;
      });

  return {
    decode: (chunk) => {
      let bytes = chunk;
      if (held) {
        bytes = new Uint8Array(held.length + chunk.length);
        bytes.set(held);
        bytes.set(chunk, held.length);
      }
      const cut = unfinished(bytes);
      held = cut ? Uint8Array.from(bytes.subarray(-cut)) : undefined;
      if (cut) bytes = bytes.subarray(0, -cut);

      let text = decoder.decode(bytes);
      if (text.includes('\ufffd')) text = markInvalid(bytes, text);
      if (started || !text) return text;
      started = true;
      return text.replace(/^\ufeff/, '');
    },
    check: (piece) => (damaged && /\p{Cs}/u.test(piece) ? protocolError('Invalid UTF-8', piece) : undefined),
  };
};
