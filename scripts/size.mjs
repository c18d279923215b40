// Measures what a browser downloads: minified, gzipped, rxjs external and everything else counted.
// Fails if a bundle is not under its budget, or if a generated DSL module brings anything of graphql-js.
// Usage: node scripts/size.mjs [--files]   (--files lists each file's minified bytes)
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { buildSchema } from 'graphql';
import { register } from 'tsx/esm/api';

const root = join(import.meta.dirname, '..');
const read = (path) => readFileSync(join(root, path), 'utf8');

const HTTP = 'createClient, httpTransport, retryWithBackoff';
const BUILDER = 'dslFragment, dslGql, dslMutation, dslQuery, dslSubscription, dslVariables';

const clients = [
  { names: HTTP, budget: 21_500 },
  { names: `${HTTP}, webSocketTransport, split`, budget: 27_500 },
];

/** These budgets are for what the builder and the module of `rxgql dsl` add to the HTTP client. */
const schemas = [
  { title: 'a small schema', file: 'spec/dsl/fixtures/star-wars.graphql', budget: 9_000 },
  { title: "GitHub's schema", file: 'bench/node_modules/@octokit/graphql-schema/schema.graphql', budget: 28_000 },
];

/** The source of the file that a browser gets for each of the package's `#` imports. Some are for Node alone. */
const platformAliases = Object.fromEntries(
  Object.entries(JSON.parse(read('package.json')).imports)
    .filter(([, { browser }]) => browser)
    .map(([name, { browser }]) => [name, browser.default.replace('./dist/esm/', './lib/').replace(/\.js$/, '.ts')]),
);

async function measure(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root, loader: 'ts' },
    absWorkingDir: root,
    tsconfigRaw: {},
    alias: { ...platformAliases, 'rxgql/dsl': './lib/dsl/index.ts' },
    external: ['rxjs', '@angular/*'],
    platform: 'browser',
    format: 'esm',
    target: 'es2022',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return {
    size: gzipSync(outputFiles[0].contents, { level: 9 }).length,
    files: Object.entries(inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0),
  };
}

function report(title, { size, files }, budget) {
  console.log(`${size} B (budget ${budget} B): ${title}`);
  if (size >= budget) process.exitCode = 1;
  if (!process.argv.includes('--files')) return;
  for (const [file, { bytesInOutput }] of files) console.log(`${String(bytesInOutput).padStart(8)} ${file}`);
}

const clientSource = (names) => `export { ${names} } from './lib/index.ts';`;

for (const { names, budget } of clients) report(names, await measure(clientSource(names)), budget);

const withLiveState = clientSource(`${HTTP}, liveState, toData`);
const withStore = `${withLiveState}\nexport { queryStore } from './lib/store/index.ts';`;
const inAngular = (names) => `\nexport { injectGraphQL, provideGraphQL, ${names} } from './lib/angular/index.ts';`;

/** Each budget is for what `source` adds to `base`. */
const additions = [
  { title: 'the store, on top of liveState', base: withLiveState, source: withStore, budget: 3000 },
  {
    title: 'the resource, on top of the store',
    base: withStore + inAngular(''),
    source: withStore + inAngular('graphqlResource, injectQueryStore, withQueryStore'),
    budget: 1500,
  },
];
for (const { title, base, source, budget } of additions) {
  const { size, files } = await measure(source);
  report(title, { size: size - (await measure(base)).size, files }, budget);
}

const { files: withoutStore } = await measure(withLiveState + inAngular('withHydration'));
if (withoutStore.some(([name]) => /store|resource/.test(name))) {
  console.log('An app that imports neither the store nor the resource bundles a part of them');
  process.exitCode = 1;
}

// GitHub's schema is among the benchmarks' packages.
execFileSync(process.execPath, ['scripts/install.mjs', 'bench'], { cwd: root, stdio: 'inherit' });
register();
const { printDsl } = await import('../lib/cli/dsl/print-dsl.ts');
const http = await measure(clientSource(HTTP));

for (const { title, file, budget } of schemas) {
  const generated = printDsl(buildSchema(read(file), { assumeValid: true }));
  const { size, files } = await measure(`${generated}\n${clientSource(HTTP)}\nexport { ${BUILDER} } from 'rxgql/dsl';`);
  report(`the DSL on ${title}, on top of the HTTP client`, { size: size - http.size, files }, budget);

  const fromGraphQL = files.map(([name]) => name).filter((name) => name.includes('node_modules/graphql/'));
  if (fromGraphQL.length > 0) {
    console.log(`The bundle holds parts of graphql-js: ${fromGraphQL.join(', ')}`);
    process.exitCode = 1;
  }
}
