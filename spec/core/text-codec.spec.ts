// The codec for runtimes that have none, held to the platform's own.
import fc from 'fast-check';
import { encodeText } from '../../lib/core/text-codec.js';
import { utf8Decoder } from '../../lib/transports/http/streams/utf8.js';

const { TextEncoder, TextDecoder } = globalThis;

beforeEach(() => Object.assign(globalThis, { TextEncoder: undefined, TextDecoder: undefined }));
afterEach(() => Object.assign(globalThis, { TextEncoder, TextDecoder }));

const characters = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  fc.constantFrom('%', '\n', '\ufffd', '\ud83c', '\udf0a'),
);
const texts = fc.string({ unit: characters });

it('encodes any text as TextEncoder does', () => {
  fc.assert(fc.property(texts, (text) => expect([...encodeText(text)]).toEqual([...new TextEncoder().encode(text)])));
});

it('decodes valid bytes as TextDecoder does, wherever a chunk ends, and tells them from damaged ones', () => {
  const damage = fc.option(fc.tuple(fc.nat(), fc.integer({ min: 0x80, max: 0xff })), { freq: 2 });
  fc.assert(
    fc.property(texts, damage, fc.nat(), (text, damaged, cut) => {
      const bytes = new TextEncoder().encode(`"${text}"`);
      if (damaged) bytes[damaged[0] % (bytes.length - 1)] = damaged[1];
      const { decode, isValid } = utf8Decoder();
      const at = cut % bytes.length;
      const decoded = decode(bytes.subarray(0, at)) + decode(bytes.subarray(at));

      const expected = new TextDecoder().decode(bytes);
      const wasValid = Buffer.from(expected).equals(bytes);
      expect(isValid(decoded)).toBe(wasValid);
      if (wasValid) expect(decoded).toBe(expected);
    }),
  );
});
