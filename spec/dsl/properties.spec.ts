import fc from 'fast-check';
import { executeSync, parse, print as printReference, validate } from 'graphql';
import { dslGql, dslQuery, dslVariables } from 'rxgql/dsl';
import { print } from '../../lib/core/print.js';
import { hostile, json, randomDocument } from './random-document.js';
import { ds, schema } from './setup.js';

/** The tree, without the difference between an empty list and none. */
const essence = (document) =>
  JSON.parse(JSON.stringify(document, (_, value) => (Array.isArray(value) && !value.length ? undefined : value)));

it('a random document validates, and survives print and parse', () => {
  fc.assert(
    fc.property(fc.gen(), (draw) => {
      const document = randomDocument(draw, schema, ds);
      expect(validate(schema, document)).toEqual([]);
      for (const text of [print(document), printReference(document)]) {
        expect(essence(parse(text, { noLocation: true }))).toEqual(essence(document));
      }
    }),
    { numRuns: 150 },
  );
});

it('hostile strings and JSON reach the resolver unchanged, as literals and as defaults', () => {
  fc.assert(
    fc.property(hostile, json, (text, value) => {
      const vars = dslVariables();
      const document = dslGql(
        dslQuery({
          literal: ds.Query.echo({ text, id: text, json: value }),
          defaults: ds.Query.echo({
            text: vars.a.default(text),
            id: vars.b.default(text),
            json: vars.c.default(value),
          }),
        }),
      );
      const args = { text, id: text, json: value };
      const result = executeSync({ schema, document: parse(print(document)), rootValue: { echo: (given) => given } });
      expect(result).toEqual({ data: { literal: args, defaults: args } });
    }),
    { numRuns: 300 },
  );
});
