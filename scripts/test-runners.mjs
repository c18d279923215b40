// Runs the packed package in its users' test runners: Vitest with jsdom and with happy-dom, and Jest with jsdom.
// Usage: node scripts/test-runners.mjs
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const project = join(root, 'spec/runners');
const scratch = mkdtempSync(join(tmpdir(), 'rxgql-runners-'));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'inherit', timeout: 600_000 });

try {
  run(root, process.execPath, 'scripts/install.mjs', '.', project);
  run(root, 'npm', 'pack', '--loglevel=warn', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  run(project, 'npm', 'install', '--no-save', '--ignore-scripts', '--loglevel=error', tarball);
  run(project, 'npm', 'test');
} finally {
  rmSync(scratch, { recursive: true });
}
