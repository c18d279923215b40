import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema } from 'graphql';
import { createClient } from 'rxgql';
import { dslGql, dslQuery, dslSchema, dslVariables } from 'rxgql/dsl';
import { localTransport } from 'rxgql/schema';
import { firstValueFrom } from 'rxjs';
import { printDsl } from '../../lib/cli/dsl/print-dsl.js';
import { printTypes } from '../../lib/cli/types/print-types.js';
import { compile } from '../support/compile.js';
import { generatedDs, loadModule } from './generated.js';
import { expectDocument } from './setup.js';
import { frozenModule, typeTests } from './type-fixtures.js';

const read = (name: string) => readFileSync(join(__dirname, 'fixtures', name), 'utf8');
const schema = buildSchema(read('optional-inputs.graphql'));
const query = (...fields) => dslGql(dslQuery(...fields));

/** Gives the arguments that a document's one root field receives. */
async function received(document, variables) {
  let seen;
  const record = (args) => void (seen = JSON.parse(JSON.stringify(args)));
  const transport = localTransport({ schema, rootValue: { list: record, car: record, race: record } });
  const { errors } = await firstValueFrom(createClient({ transport }).query$(document, { variables }));
  expect(errors).toBeUndefined();
  return seen;
}

describe.each([
  ['dslSchema', dslSchema(schema)],
  ['a generated module', generatedDs(schema)],
])('with %s', (_, ds) => {
  const [list, page, near] = ['list', 'page', 'near'].map((name) => (args?) => ds.Query[name](args));

  it.each([
    ['an argument with a default', (x) => [list({ page: x })], 'query ($x: Int) { list(page: $x) }'],
    ['a list with a default', (x) => [list({ tags: x })], 'query ($x: [String!]) { list(tags: $x) }'],
    ['an item of such a list', (x) => [list({ tags: [x] })], 'query ($x: String!) { list(tags: [$x]) }'],
    [
      'an input field with a default',
      (x) => [list({ paging: { size: x, after: 1 } })],
      'query ($x: Int) { list(paging: { size: $x, after: 1 }) }',
    ],
    [
      'a required field of an optional input',
      (x) => [list({ paging: { after: x } })],
      'query ($x: ID!) { list(paging: { after: $x }) }',
    ],
    [
      "a directive's argument with a default",
      (x) => [list().directives(ds('@cached')({ ttl: x }))],
      'query ($x: Int) { list @cached(ttl: $x) }',
    ],
    [
      'a default and a nullable argument',
      (x) => [list({ page: x }), near({ page: x })],
      'query ($x: Int) { list(page: $x) near(page: $x) }',
    ],
    [
      'a default and a required argument',
      (x) => [list({ page: x }), page({ number: x })],
      'query ($x: Int!) { list(page: $x) page(number: $x) }',
    ],
    ['two defaults', (x) => [list({ page: x.default(2) })], 'query ($x: Int! = 2) { list(page: $x) }'],
  ])('declares a variable for %s', (_, fields, text) => {
    expectDocument(query(...fields(dslVariables().x)), text, schema);
  });

  it("leaves the schema's default in force until the variable is given", async () => {
    const document = query(list({ page: dslVariables().x }));
    expect(await received(document, {})).toEqual({ page: 1, tags: [] });
    expect(await received(document, { x: 3 })).toEqual({ page: 3, tags: [] });
  });

  it('refuses null as the default of a variable in a non-null place', () => {
    expect(() => query(list({ page: dslVariables().x.default(null) }))).toThrow('type Int!, not null');
  });

  it('does not take inherited members for arguments or input fields', async () => {
    expectDocument(query(ds.Query.race({ valueOf: {} })), '{ race(valueOf: {}) }', schema);
    const document = query(ds.Query.car({ all: dslVariables().x }));
    expect(await received(document, { x: [{ valueOf: { model: 'a' } }] })).toEqual({
      all: [{ toLocaleString: 1, valueOf: { model: 'a', toLocaleString: 1 } }],
    });
  });

  it.each(Object.getOwnPropertyNames(Object.prototype))('has a variable named %s', async (name) => {
    for (const vars of [dslVariables(), dslVariables(name)]) {
      const document = query(list({ page: vars[name] }));
      expectDocument(document, `query ($${name}: Int) { list(page: $${name}) }`, schema);
      expect(await received(document, {})).toMatchObject({ page: 1 });
      expect(await received(document, { [name]: 2 })).toMatchObject({ page: 2 });
    }
  });
});

it("demands a variable where a type requires the argument that its interface's field has a default for", () => {
  const ds = dslSchema(schema);
  const items = ds.Paged.items({ page: dslVariables().x });
  expectDocument(query(ds.Query.paged.select(items)), 'query ($x: Int) { paged { items(page: $x) } }', schema);
  expectDocument(query(ds.Query.shelf.select(items)), 'query ($x: Int!) { shelf { items(page: $x) } }', schema);
});

it('finds the defaults in the frozen module of rxgql dsl', () => {
  const ds = loadModule(frozenModule);
  const document = query(ds.Query.characters({ first: dslVariables().x }).select(ds.Character.id));
  expectDocument(document, 'query ($x: Int) { characters(first: $x) { id } }');
});

it('lets the compiler leave them out, with the files of rxgql types and rxgql dsl', () => {
  const fixture = read('optional-inputs.ts');
  const fromTypes = `import { dslSchema } from 'rxgql/dsl';
    import { schema } from './setup.js';
    import type { Schema } from './types.js';
    export type { Schema };
    export const ds = dslSchema<Schema>(schema);`;
  const files = {
    'setup.ts': typeTests['setup.ts'],
    'star-wars.ts': frozenModule,
    'types.ts': printTypes(schema),
    'from-types.ts': fromTypes,
    'module.ts': printDsl(schema),
    'with-types.ts': fixture.replace('#generated', './from-types.js'),
    'with-module.ts': fixture.replace('#generated', './module.js'),
  };
  expect(
    compile(files, {
      options: { noEmit: false, declaration: true, emitDeclarationOnly: true, outDir: 'out', rootDir: '../..' },
    }),
  ).toBe('');
}, 120_000);
