import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, parse, print, validate, type DocumentNode, type GraphQLSchema } from 'graphql';
import { dslSchema } from 'rxgql/dsl';

export const schema = buildSchema(readFileSync(join(__dirname, 'fixtures/star-wars.graphql'), 'utf8'));

export const ds = dslSchema(schema);

/** Asserts that a document is valid, and is the one that a text describes. */
export function expectDocument(document: DocumentNode, text: string, against: GraphQLSchema = schema) {
  expect(print(document)).toBe(print(parse(text)));
  expect(validate(against, document)).toEqual([]);
}
