// How long a page is blocked before it has its first document on GitHub's schema: with the module of `rxgql dsl`,
// and with `loadSchema`. Each is a minified browser bundle, run once in each of several new processes, so nothing is
// warm. The module's time covers compiling and running its whole bundle; `loadSchema`'s covers that one call.
// Usage: node bench/dsl.mjs [ROUNDS]
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { load, median } from './measure.mjs';

const rounds = Number(process.argv[2] ?? 11);
const root = join(import.meta.dirname, '..');
const { loadSchema } = await load('schema');
const { printDsl } = await import(pathToFileURL(join(root, 'dist/esm/cli/dsl/print-dsl.js')).href);
const sdl = readFileSync(join(import.meta.dirname, 'node_modules/@octokit/graphql-schema/schema.graphql'), 'utf8');

const FIRST_DOCUMENT = `
  const vars = dslVariables('owner', 'name');
  globalThis.text = String(dslGql(dslQuery(
    ds.Query.repository({ owner: vars.owner, name: vars.name }).select(
      ds.Repository.issues({ first: 20, states: ['OPEN'], orderBy: { field: 'CREATED_AT', direction: 'DESC' } })
        .select(ds.IssueConnection.nodes.select(ds.Issue.number, ds.Issue.title)),
    ),
  )));`;

/** Runs the script on its input. The script can narrow what is timed by calling `timed` itself. */
const RUNNER = `
  const cpu = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  let times;
  globalThis.timed = (run) => {
    const start = { wall: performance.now(), cpu: cpu() };
    const result = run();
    times ??= { wall: performance.now() - start.wall, cpu: cpu() - start.cpu };
    return result;
  };
  const script = fs.readFileSync(0, 'utf8');
  const { runInThisContext } = vm;
  timed(() => runInThisContext(script));
  console.log(JSON.stringify({ ...times, text: globalThis.text }));`;

async function bundle(source) {
  const contents = `import { dslGql, dslQuery, dslSchema, dslVariables } from 'rxgql/dsl';\n${source}${FIRST_DOCUMENT}`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root, loader: 'ts' },
    tsconfigRaw: {},
    platform: 'browser',
    format: 'iife',
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles[0].contents;
}

const scripts = {
  'rxgql dsl': await bundle(printDsl(loadSchema(sdl))),
  loadSchema: await bundle(`
    import { loadSchema } from 'rxgql/schema';
    const ds = dslSchema(timed(() => loadSchema(${JSON.stringify(sdl)})));`),
};

const run = (input) => JSON.parse(execFileSync(process.execPath, ['-e', RUNNER], { input, encoding: 'utf8' }));
const runs = Array.from({ length: rounds }, () => Object.values(scripts).map(run));
for (const [generated, loaded] of runs) assert.equal(generated.text, loaded.text);

const [generated, loaded] = Object.keys(scripts).map((name, index) => {
  const [wall, cpu] = ['wall', 'cpu'].map((key) => median(runs.map((round) => round[index][key])));
  console.log(`${name.padEnd(12)}${wall.toFixed(1)} ms, ${cpu.toFixed(1)} ms of CPU`);
  return { wall, cpu };
});
const share = (key) => `${((100 * generated[key]) / loaded[key]).toFixed(1)}%`;
console.log(
  `The module takes ${share('wall')} of the time of loadSchema, and ${share('cpu')} of its CPU (target: 10%)`,
);
