// UTF-8 to and from text. Jest's jsdom and older versions of React Native have no `TextEncoder` or `TextDecoder`. The
// functions for URLs do the work there, more slowly, since percent-encoding is UTF-8 too.

/** What a decoder gives for invalid bytes. A server may also send it as an ordinary character. */
export const REPLACEMENT = '\ufffd';

export const hasTextDecoder = (): boolean => typeof TextDecoder === 'function';

export function encodeText(text: string): Uint8Array<ArrayBuffer> {
  if (typeof TextEncoder === 'function') return new TextEncoder().encode(text);
  const escaped = encodeURIComponent(text.replace(/\p{Cs}/gu, REPLACEMENT));
  const bytes = escaped.match(/%..|./g) ?? [];
  return Uint8Array.from(bytes, (byte) => (byte.length > 1 ? parseInt(byte.slice(1), 16) : byte.charCodeAt(0)));
}

/** Gives each byte as the character with that code, which is the form that `btoa` takes. */
export const toBinaryString = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');

/** Decodes one character outside ASCII from a binary string. */
function decodeCharacter(bytes: string): string {
  try {
    return decodeURIComponent(bytes.replace(/./g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
  } catch {
    return REPLACEMENT;
  }
}

/** Makes a decoder for whole characters. It keeps a byte order mark. */
export function textDecoder(): { readonly decode: (bytes: Uint8Array) => string } {
  if (hasTextDecoder()) return new TextDecoder('utf-8', { ignoreBOM: true });
  const decode = (bytes: Uint8Array): string =>
    toBinaryString(bytes).replace(/[\xc0-\xff][\x80-\xbf]*|[\x80-\xbf]+/g, decodeCharacter);
  return { decode };
}
