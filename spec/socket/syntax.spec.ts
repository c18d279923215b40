import fc from 'fast-check';
import { isExecutableDefinitionNode, parse } from 'graphql';
import { isWellFormed } from '../../lib/transports/socket/syntax.js';

/** Every rule of the grammar, with a space between tokens. */
const TOKENS = `query Q ( $ a : [ Int ! ] ! = [ 1 -2.5e+3 ] @ d , $ b : In = { x : "s\\n" y : { } z : [ ] } ) @ live {
  alias : f ( a : $ a b : """b"l\\"""k""" c : null ) @ skip ( if : true ) { ... F @ d ... on T { x } ... @ d { on } } }
  fragment F on T @ d { y } { z } subscription { s } mutation M { m }`.split(/\s+/);
const STRAYS = ['"', '"""', '?', '..', '01', '1x', '1.', '-', '"\\q"', '#', '\n', 'é', '\u00a0'];

function parses(text: string) {
  try {
    // graphql 17 takes an empty selection set by default. Most servers do not.
    return parse(text, { allowEmptySelectionSets: false }).definitions.every(isExecutableDefinitionNode);
  } catch {
    return false;
  }
}

it('accepts the whole grammar, and comments', () => {
  const text = `\ufeff# {\n${TOKENS.join(' ')} # "`;
  expect([isWellFormed(text), parses(text)]).toEqual([true, true]);
});

it('agrees with graphql-js on documents with tokens dropped, added or replaced', () => {
  const added = fc.array(fc.constantFrom(...TOKENS, ...STRAYS), { maxLength: 1 });
  const edit = fc.tuple(fc.nat(TOKENS.length), fc.nat(2), added);
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
      const tokens = [...TOKENS];
      for (const [at, dropped, inserted] of edits) tokens.splice(at, dropped, ...inserted);
      const text = tokens.join(' ');
      expect([text, isWellFormed(text)]).toEqual([text, parses(text)]);
      outcomes.add(parses(text));
    }),
    { numRuns: 2000 },
  );
  expect(outcomes.size).toBe(2);
});

it.each([
  ['nothing', ''],
  ['an empty selection', '{ }'],
  ['a variable in a default', 'query ($a: Int = $b) { a }'],
  ['a fragment named on', 'fragment on on T { a }'],
  ['nesting that never ends', '{ a '.repeat(100_000)],
])('refuses %s', (_, text) => expect(isWellFormed(text)).toBe(false));
