import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, validate } from 'graphql';
import * as dsl from 'rxgql/dsl';
import { dslDocument, dslSource, scalarsOf } from '../../bench/types-sources.mjs';
import { gitHubOperations, hasuraOperations, hasuraSdl } from '../../bench/types-workloads.mjs';
import { printDsl } from '../../lib/cli/dsl/print-dsl.js';
import { printTypes } from '../../lib/cli/types/print-types.js';
import { generatedDs } from '../dsl/generated.js';
import { frozenModule, frozenTypes, moduleTypeTests, typeTests } from '../dsl/type-fixtures.js';
import { compile, root, runTsc, scratchFolder } from '../support/compile.js';

jest.setTimeout(240_000);

const packages = join(root, 'spec/servers/third-party/typescript-5/node_modules');
const current = join(root, 'node_modules/typescript');
const gitHub = buildSchema(readFileSync(join(packages, '@octokit/graphql-schema/schema.graphql'), 'utf8'), {
  assumeValid: true,
});
const hasura = buildSchema(hasuraSdl());
const workloads = [
  ["GitHub's schema", gitHub, gitHubOperations(gitHub)],
  ['Hasura-style filters', hasura, hasuraOperations(hasura)],
] as const;

// The projects below see the package as users do: its declarations, behind its exports.
let parent: string;
beforeAll(() => {
  parent = scratchFolder();
  const installed = join(parent, 'node_modules/rxgql');
  mkdirSync(installed, { recursive: true });
  writeFileSync(join(installed, 'package.json'), readFileSync(join(root, 'package.json')));
  expect(
    runTsc(current, '-p', root, '--emitDeclarationOnly', '--noCheck', '--outDir', join(installed, 'dist/esm')),
  ).toBe('');
});
afterAll(() => rmSync(parent, { recursive: true }));

describe.each([
  ['5.9', join(packages, 'typescript')],
  ['as the project has it', current],
])('TypeScript %s', (_, typescript) => {
  it('passes the type tests, checks the declarations, and writes those of exported nodes', () => {
    const options = { skipLibCheck: false, noEmit: false, declaration: true, emitDeclarationOnly: true };
    expect(compile({ ...typeTests, 'star-wars.ts': frozenTypes }, { typescript, parent, options })).toBe('');
  });

  it('passes them with the frozen module of rxgql dsl too, and writes its declarations', () => {
    const options = { noEmit: false, declaration: true, emitDeclarationOnly: true };
    expect(compile({ ...moduleTypeTests, 'star-wars.ts': frozenModule }, { typescript, parent, options })).toBe('');
  });

  it("compiles the module of GitHub's schema under the strictest options", () => {
    const options = {
      declaration: true,
      isolatedDeclarations: true,
      verbatimModuleSyntax: true,
      erasableSyntaxOnly: true,
      noUnusedLocals: true,
      exactOptionalPropertyTypes: true,
    };
    expect(compile({ 'schema.ts': printDsl(gitHub) }, { typescript, parent, options })).toBe('');
  });

  it('passes the typed tests under the strictest options', () => {
    const typed = Object.fromEntries(Object.entries(typeTests).filter(([name]) => name !== 'untyped.ts'));
    // Reading any name from dslVariables() is an index access.
    typed['variables.ts'] = typed['variables.ts'].replace('anyName.n', "anyName['n']!");
    const options = {
      exactOptionalPropertyTypes: true,
      noUncheckedIndexedAccess: true,
      noPropertyAccessFromIndexSignature: true,
    };
    expect(compile({ ...typed, 'star-wars.ts': frozenTypes }, { typescript, parent, options })).toBe('');
  });

  it.each(workloads)('infers 50 operations on %s', (_, schema, operations) => {
    expect(operations).toHaveLength(50);
    const files = { 'main.ts': dslSource(operations), 'schema.ts': printTypes(schema, { scalars: scalarsOf(schema) }) };
    expect(compile(files, { typescript, parent })).toBe('');
  });

  it('has no depth error in a filter 36 levels deep, a selection 25 deep, or on an interface of hundreds of types', () => {
    const levels = Array.from({ length: 25 }, (_, index) => 24 - index);
    const where = levels
      .slice(0, 12)
      .reduce((inner) => `{ _and: [{ parent: ${inner} }] }`, '{ column1: { _eq: vars.a } }');
    const parents = levels.reduce((inner, level) => `ds.table${level}.parent.select(${inner})`, 'ds.table25.column1');
    const main = `
      import { dslQuery, dslSchema, dslVariables, type InputOf, type ResultOf, type VariablesOf } from 'rxgql/dsl';
      import type { Schema as GitHub } from './github.js';
      import type { Schema as Hasura } from './hasura.js';
      import { same, schema } from './setup.js';
      const [ds, gh, vars] = [dslSchema<Hasura>(schema), dslSchema<GitHub>(schema), dslVariables('a')];

      const deep = dslQuery(ds.Query.table0({ where: ${where} }).select(${parents}));
      same<VariablesOf<typeof deep>, { a?: number | null | undefined }>();
      declare const rows: ResultOf<typeof deep>;
      const last = rows.table0[0]${'?.parent'.repeat(25)}?.column1;
      same<typeof last, number | null | undefined>();

      declare const filter: InputOf<Hasura, 'table0_bool_exp'>;
      const declared = dslQuery(ds.Query.table0({ where: { ...filter, _not: filter, _or: [filter] }, limit: vars.a }).select(ds.table0.column0));
      same<VariablesOf<typeof declared>, { a?: number | null | undefined }>();

      const node = dslQuery(gh.Query.node({ id: 1 }).select(
        gh('__typename'), gh.Node.id, gh('...').on(gh.Comment).select(gh.Comment.body), gh('...').on(gh.Issue).select(gh.Issue.number),
      ));
      same<
        Extract<ResultOf<typeof node>['node'], { __typename: 'Issue' }>,
        { __typename: 'Issue'; id: string; body: string; number: number }
      >();`;
    const files = { 'main.ts': main, 'github.ts': printTypes(gitHub), 'hasura.ts': printTypes(hasura) };
    expect(
      compile({ ...files, 'setup.ts': typeTests['setup.ts'], 'star-wars.ts': frozenTypes }, { typescript, parent }),
    ).toBe('');
  });
});

it.each(workloads)(
  'the 50 operations on %s are valid documents, and the same from a generated module',
  (_, schema, operations) => {
    const scopes = [dsl.dslSchema(schema), generatedDs(schema)].map((ds) => ({ ...dsl, ds, vars: dsl.dslVariables() }));
    for (const operation of operations) {
      const [document, fromModule] = scopes.map((scope) =>
        new Function(...Object.keys(scope), `return ${dslDocument(operation, 'A')}`)(...Object.values(scope)),
      );
      expect(validate(schema, document)).toEqual([]);
      expect(String(fromModule)).toBe(String(document));
    }
  },
);
