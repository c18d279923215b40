// Runs the built package in Chromium, Firefox and WebKit, and on Node 26, Bun and Deno. Linux x64 only.
// Usage: node scripts/test-runtimes.mjs [--no-build] [TEST_FILE...]   (BROWSERS=chromium narrows the browsers)
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const root = join(import.meta.dirname, '..');
const FOLDERS = ['spec/browsers', 'spec/runtimes'];
const { values, positionals } = parseArgs({ options: { 'no-build': { type: 'boolean' } }, allowPositionals: true });

function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

const testsIn = (folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.test.mjs'))
    .map((name) => join(folder, name));

node('scripts/install.mjs', '.', ...FOLDERS);
if (!values['no-build']) node('scripts/build.mjs');
const files = positionals.length ? positionals : FOLDERS.flatMap(testsIn);
node('--import=tsx', '--test', '--test-concurrency=2', '--test-reporter=spec', ...files);
