import fc from 'fast-check';
import { exactJson } from '../../lib/cli/exact-json.js';

const { parse, stringify } = exactJson();

it('returns long numbers digit for digit, among any other JSON', () => {
  const number = fc.stringMatching(/^-?[1-9]\d{15,30}(\.\d{1,20})?([eE][+-]?\d{1,4})?$/);
  const tricky = fc.array(fc.oneof(number, fc.constantFrom('"', '\\', '$1', '\n'))).map((parts) => parts.join(''));
  const other = fc.oneof(
    fc.jsonValue(),
    tricky,
    tricky.map((key) => ({ [key]: 1 })),
  );
  fc.assert(
    fc.property(
      fc.array(
        fc.oneof(
          number,
          other.map((value) => JSON.stringify(value)),
        ),
      ),
      (items) => {
        expect(stringify(parse(`[${items.join(' , ')}]`))).toBe(`[${items.join()}]`);
      },
    ),
  );
});

it('leaves ordinary numbers as numbers', () => {
  expect(parse('[1, 2.5, 12345678901234567890]').slice(0, 2)).toEqual([1, 2.5]);
});

it.each(['{12345678901234567890: 1}', '[012345678901234567890]'])('refuses %s, as JSON does', (text) => {
  expect(() => parse(text)).toThrow(/JSON/);
});
