// What HTTP, the socket, retry and the DSL add to a minimal production build of Angular, beside apollo-angular.
// The compiler's options and the budget are those of a new Angular project. Fails if a build fails, if one with rxgql
// warns, or if rxgql adds more than half as much. Usage: npm run build && node bench/angular-size/run.mjs
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const here = import.meta.dirname;
const root = join(here, '../..');
const scratch = join(here, '.tmp');
const installed = join(here, 'node_modules/rxgql');

const APPS = ['empty', 'rxgql', 'rxgql-github', 'apollo'];
const MAX_SHARE = 0.5;

const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

/** The library is copied, not linked, so that it uses this package's Angular and RxJS. */
function install() {
  node(join(root, 'scripts/install.mjs'), here);
  rmSync(installed, { recursive: true, force: true });
  for (const name of ['package.json', 'dist']) cpSync(join(root, name), join(installed, name), { recursive: true });
}

function generate(schema, output) {
  node(join(root, 'dist/esm/cli/bin.js'), 'dsl', schema, '-o', join(scratch, output));
}

function writeWorkspace() {
  const projects = {};
  for (const app of APPS) {
    const tsconfig = { extends: '../tsconfig.json', files: [`../src/${app}.ts`] };
    writeFileSync(join(scratch, `tsconfig.${app}.json`), JSON.stringify(tsconfig));
    const options = {
      browser: `../src/${app}.ts`,
      index: '../src/index.html',
      tsConfig: `tsconfig.${app}.json`,
      outputPath: `dist/${app}`,
      budgets: [{ type: 'initial', maximumWarning: '500kB', maximumError: '1MB' }],
      progress: false,
    };
    const build = { builder: '@angular/build:application', options };
    projects[app] = { projectType: 'application', root: '', architect: { build } };
  }
  const cli = { analytics: false, cache: { enabled: false } };
  writeFileSync(join(scratch, 'angular.json'), JSON.stringify({ version: 1, cli, projects }));
}

/** Builds an app, and returns the gzipped size of its scripts. */
function measure(app) {
  const ng = join(here, 'node_modules/@angular/cli/bin/ng.js');
  const env = { ...process.env, NG_CLI_ANALYTICS: 'false' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [ng, 'build', app], {
    cwd: scratch,
    env,
    encoding: 'utf8',
  });
  const output = stdout + stderr;
  if (status !== 0 || (app.startsWith('rxgql') && output.includes('WARNING'))) throw new Error(`${app}:\n${output}`);

  const folder = join(scratch, 'dist', app, 'browser');
  return readdirSync(folder)
    .filter((file) => file.endsWith('.js'))
    .reduce((sum, file) => sum + gzipSync(readFileSync(join(folder, file)), { level: 9 }).length, 0);
}

install();
rmSync(scratch, { recursive: true, force: true });
mkdirSync(scratch);
generate(join(root, 'spec/dsl/fixtures/star-wars.graphql'), 'star-wars.ts');
generate(join(here, 'node_modules/@octokit/graphql-schema/schema.graphql'), 'github.ts');
writeWorkspace();

const sizes = Object.fromEntries(APPS.map((app) => [app, measure(app)]));
const added = (app) => sizes[app] - sizes.empty;
const version = (name) => JSON.parse(readFileSync(join(here, 'node_modules', name, 'package.json'), 'utf8')).version;
const share = added('rxgql') / added('apollo');

console.log(`Angular ${version('@angular/core')} alone: ${sizes.empty} B gzipped`);
console.log(`rxgql adds ${added('rxgql')} B on a small schema, and ${added('rxgql-github')} B on GitHub's`);
console.log(`apollo-angular ${version('apollo-angular')} adds ${added('apollo')} B`);
console.log(`On the small schema, rxgql adds ${share.toFixed(2)} as much (target: at most ${MAX_SHARE})`);
if (share > MAX_SHARE) process.exitCode = 1;
