import fc from 'fast-check';
import { buildClientSchema, buildSchema, introspectionFromSchema } from 'graphql';
import ts from 'typescript';
import { printTypes } from '../../../lib/cli/types/print-types.js';
import { compile } from '../../support/compile.js';

const schema = buildSchema(`
  directive @live(every: Int = 5) on QUERY | OBJECT
  directive @key on OBJECT
  scalar Day
  scalar Blob
  enum Size { S M }
  input By @oneOf { id: ID, day: Day }
  interface Node { id: ID! }
  union Thing = Shirt
  "Worn on top."
  type Shirt implements Node { id: ID!, size: Size @deprecated(reason: "One size fits all.") }
  type Query { things(by: By!, first: Int! = 1): [Thing!] }
`);

const flat = (text: string) => text.replace(/\s+/g, ' ');

it.each([
  'export interface Schema { format: 1;',
  "roots: { query: 'Query'; mutation: never; subscription: never; };",
  'scalars: { Blob: unknown; Boolean: boolean; Day: `${number}-${number}`; ID: string; Int: number; String: string; };',
  "Size: 'S' | 'M';",
  "By: { oneOf: true; fields: { id?: 'ID'; day?: 'Day'; }; };",
  "things: { type: '[Thing!]'; args: { by: 'By!'; first?: 'Int!'; }; };",
  "/** Worn on top. */ Shirt: { possible: 'Shirt'; within: 'Node' | 'Thing';",
  "/** @deprecated One size fits all. */ size: { type: 'Size' };",
  "Thing: { possible: 'Shirt'; within: never; fields: {}; };",
  "directives: { live: { on: 'QUERY'; args: { every?: 'Int'; }; }; include:",
])('writes %s', (part) => {
  expect(flat(printTypes(schema, { scalars: { Day: '`${number}-${number}`' } }))).toContain(part);
});

it('writes the same from introspection as from SDL', () => {
  expect(printTypes(buildClientSchema(introspectionFromSchema(schema)))).toBe(printTypes(schema));
});

it.each([
  [{ name: 'my schema' }, '"my schema" cannot name a TypeScript type'],
  [{ name: '' }, '"" cannot name a TypeScript type'],
  [{ name: 'class' }, '"class" cannot name a TypeScript type'],
  [{ name: 'string' }, '"string" cannot name a TypeScript type'],
  [
    { scalars: { Dya: 'string' } },
    'The schema has no scalar "Dya". Its scalars are: Blob, Boolean, Day, ID, Int, String',
  ],
  [{ scalars: { Size: 'string' } }, 'The schema has no scalar "Size"'],
  [{ scalars: { Day: ' ' } }, 'The scalar Day needs a TypeScript type'],
  [{ name: 'Date', scalars: { Day: 'Date' } }, 'The exported type Date would hide the type of the scalar Day'],
])('refuses %j', (options, message) => {
  expect(() => printTypes(schema, options)).toThrow(message);
});

it('compiles with types named after keywords and globals', () => {
  const names = 'class new string never default Object Record Schema constructor toString readonly get'.split(' ');
  const awkward = buildSchema(`
    scalar valueOf
    type Query { ${names.map((name) => `${name}(${name}: valueOf): ${name}`).join(' ')} }
    ${names.map((name) => `"@ts-expect-error */ oops" type ${name} { "@ts-expect-error" ${name}: Int }`).join(' ')}`);
  expect(printTypes(awkward)).toContain('valueOf: unknown;');
  expect(compile({ 'schema.ts': printTypes(awkward) })).toBe('');
}, 120_000);

it('keeps any description and deprecation reason inside a comment, with no tag of its own', () => {
  const printer = ts.createPrinter({ removeComments: true });
  const code = (text: string) => printer.printFile(ts.createSourceFile('schema.ts', text, ts.ScriptTarget.Latest));
  const documented = buildSchema('type Query { a(b: Int): Int }');
  const plain = code(printTypes(documented));
  const field = documented.getQueryType()!.getFields().a;
  const text = fc.string({
    unit: fc.constantFrom(...'*/\n\r\u2028\u202e\0 a', '*/', '/*', '@ts-ignore', '@internal', 'export const a = 1;'),
  });
  fc.assert(
    fc.property(text, text, (description, deprecationReason) => {
      for (const each of [field, field.args[0]]) Object.assign(each, { description, deprecationReason });
      const printed = printTypes(documented);
      expect(code(printed)).toBe(plain);
      expect(printed.match(/@\w+|\p{Bidi_Control}/gu)).toEqual(['@deprecated', '@deprecated']);
    }),
    { numRuns: 60 },
  );
});
