// What 50 typed operations add to a run of tsc, with rxgql/dsl and with gql.tada. The cost includes the library's
// declarations and the schema's generated file.
// Usage: node bench/types.mjs [ROUNDS] [CHECKOUT]   (CHECKOUT is another version of rxgql, built, to measure too)
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { minifyIntrospection, outputIntrospectionFile } from '@gql.tada/internal';
import { median } from './measure.mjs';
import { baselineSource, dslSource, scalarsOf, tadaSource } from './types-sources.mjs';
import { gitHubOperations, hasuraOperations, hasuraSdl } from './types-workloads.mjs';

const rounds = Number(process.argv[2] ?? 5);
const otherCheckout = process.argv[3];
const root = join(import.meta.dirname, '..');
const esm = join(root, 'dist/esm');
const { printTypes } = await import(pathToFileURL(join(esm, 'cli/types/print-types.js')).href);
const { printDsl } = await import(pathToFileURL(join(esm, 'cli/dsl/print-dsl.js')).href);
// A schema must come from the same copy of graphql as the library uses.
const { buildSchema, introspectionFromSchema } = createRequire(join(esm, 'index.js'))('graphql');
const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');

mkdirSync(join(import.meta.dirname, '.tmp'), { recursive: true });
const scratch = mkdtempSync(join(import.meta.dirname, '.tmp/types-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const reporter = join(scratch, 'report-cpu.cjs');
writeFileSync(
  reporter,
  `process.on('exit', () => console.log('CPU:', process.cpuUsage().user + process.cpuUsage().system));`,
);

const compilerOptions = (library) => ({
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: 'nodenext',
  target: 'es2022',
  types: [],
  paths: {
    'rxgql/dsl': [resolve(library, 'dist/esm/dsl/index.d.ts')],
    // Every project reads one and the same copy of these.
    graphql: [join(root, 'node_modules/graphql/index.d.ts')],
    '@graphql-typed-document-node/core': [
      join(root, 'node_modules/@graphql-typed-document-node/core/typings/index.d.ts'),
    ],
  },
});

function project(files, library = root) {
  const folder = mkdtempSync(join(scratch, 'project-'));
  const all = {
    ...files,
    'tsconfig.json': JSON.stringify({ compilerOptions: compilerOptions(library), files: ['main.ts'] }),
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  return folder;
}

function compile(folder) {
  const start = performance.now();
  const { status, stdout } = spawnSync(process.execPath, ['-r', reporter, tsc, '-p', folder, '--extendedDiagnostics'], {
    encoding: 'utf8',
  });
  assert.equal(status, 0, stdout.slice(0, 3000));
  const figure = (name) => Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(stdout)[1]);
  return { wall: performance.now() - start, cpu: figure('CPU') / 1000, instantiations: figure('Instantiations') };
}

function compare(title, sdl, operationsOf) {
  const schema = buildSchema(sdl, { assumeValid: true });
  const operations = operationsOf(schema);
  const scalars = scalarsOf(schema);
  const introspection = minifyIntrospection(introspectionFromSchema(schema));
  const [main, types] = [dslSource(operations), printTypes(schema, { scalars })];
  const projects = Object.entries({
    baseline: project({ 'main.ts': baselineSource(operations) }),
    'rxgql dsl, schema.ts': project({
      'main.ts': dslSource(operations, { importsDs: true }),
      'schema.ts': printDsl(schema, { scalars }),
    }),
    'rxgql types, schema.ts': project({ 'main.ts': main, 'schema.ts': types }),
    'rxgql types, schema.d.ts': project({ 'main.ts': main, 'schema.d.ts': types }),
    ...(otherCheckout && {
      'other version, schema.ts': project({ 'main.ts': main, 'schema.ts': types }, otherCheckout),
    }),
    'gql.tada, schema.d.ts': project({
      'main.ts': tadaSource(operations, scalars),
      'schema.d.ts': outputIntrospectionFile(introspection, { fileType: '.d.ts', shouldPreprocess: true }),
    }),
  });

  const runs = Array.from({ length: rounds }, () =>
    Object.fromEntries(projects.map(([name, folder]) => [name, compile(folder)])),
  );
  const added = (name, key) => median(runs.map((run) => run[name][key] - run.baseline[key]));
  console.log(`${title}: what ${operations.length} operations add to tsc (target: under 2000 ms)`);
  for (const [name] of projects.slice(1)) {
    const [wall, cpu, instantiations] = ['wall', 'cpu', 'instantiations'].map((key) => added(name, key).toFixed(0));
    console.log(`  ${name.padEnd(26)}${wall} ms, ${cpu} ms of CPU, ${instantiations} instantiations`);
  }
  const ratio = added('gql.tada, schema.d.ts', 'cpu') / added('rxgql types, schema.d.ts', 'cpu');
  console.log(`  gql.tada takes ${ratio.toFixed(2)}x the CPU of rxgql, with a .d.ts file each`);
}

const gitHub = readFileSync(join(import.meta.dirname, 'node_modules/@octokit/graphql-schema/schema.graphql'), 'utf8');
compare("GitHub's schema", gitHub, gitHubOperations);
compare('Hasura-style filters', hasuraSdl(), hasuraOperations);
