import { buildClientSchema, buildSchema, introspectionFromSchema } from 'graphql';
import { printDsl } from '../../../lib/cli/dsl/print-dsl.js';
import { printTable } from '../../../lib/cli/dsl/print-table.js';
import { printTypes } from '../../../lib/cli/types/print-types.js';
import { loadModule } from '../../dsl/generated.js';
import { compile } from '../../support/compile.js';

const definitions = [
  'directive @live(every: Unit = S) repeatable on QUERY | OBJECT',
  'enum Unit { S MS }',
  'enum Size { S M }',
  'input By @oneOf { id: ID, range: Range }',
  'input Range { from: String, to: Int! = 9 }',
  'input Unused { a: Int }',
  'type Shirt { size: Size, tagName: String }',
  'type Query { shirts(by: By!): [Shirt], count(by: By): Int, any: Shirt }',
];
const schema = buildSchema(definitions.join('\n'));

it('lists only what a document needs at run time', () => {
  const table = printTable(schema).replaceAll('\n', ' ');
  expect(table).toContain('types{ Query{ shirts{by:By!{id:ID range:Range}} count{by:By} } Shirt{ tagName{} } __');
  expect(table).toContain('inputs{ Range{from to:Int!=} } oneOf{ By } enums{ Unit{S MS} } directives{');
  expect(table).toContain('live{repeatable on{QUERY} args{every:Unit}}');
});

it('writes the same from introspection, and whatever the order of the types', () => {
  expect(printDsl(buildClientSchema(introspectionFromSchema(schema)))).toBe(printDsl(schema));
  expect(printDsl(buildSchema(definitions.toReversed().join('\n')))).toBe(printDsl(schema));
});

it('holds the interface that rxgql types writes, with the same options', () => {
  const options = { name: 'Shop', scalars: { ID: 'number' } };
  const types = printTypes(schema, options);
  expect(printDsl(schema, options)).toContain(types.slice(types.indexOf('export interface Shop')));
  expect(() => printDsl(schema, { scalars: { Dya: 'string' } })).toThrow('The schema has no scalar "Dya"');
  expect(() => printDsl(schema, { name: 'dslFromTable' })).toThrow('needs another name');
});

it('never meets a name that could end the table, as graphql-js refuses it', () => {
  const text = JSON.stringify(introspectionFromSchema(schema));
  for (const name of ['Range', 'shirts', 'by', 'from', 'MS', 'live']) {
    const forged = JSON.parse(text.replaceAll(`"${name}"`, '"a`${b}"'));
    expect(() => printDsl(buildClientSchema(forged, { assumeValid: true }))).toThrow('Names must only contain');
  }
});

it('compiles and runs with any descriptions, and under the names that the module uses itself', () => {
  const text = JSON.stringify('*/ `${throw 1}` \'"\\ \u2028 </script> @ts-expect-error');
  const awkward = buildSchema(
    `${text} type Query { ${text} __proto__(${text} constructor: String = ${text}): ds @deprecated(reason: ${text}) }
     type ds { dslFromTable: Int }`,
    { assumeValid: true },
  );
  const modules = ['ds', 'TypedSchema', 'Schema'].map((name) => [`${name}.ts`, printDsl(awkward, { name })]);
  expect(compile(Object.fromEntries(modules))).toBe('');
  for (const [, module] of modules) {
    expect(String(loadModule(module).Query.__proto__({ constructor: '' }))).toBe('__proto__(constructor: "")');
  }
}, 120_000);
