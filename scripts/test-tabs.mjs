// Tests acrossTabs in real tabs of Chromium, Firefox and WebKit. BROWSERS=chromium narrows the engines, and SEED=7
// changes which tabs are closed, and when.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

const STEPS = [
  ['scripts/install.mjs', '.', 'spec/browsers'],
  ['--import=tsx', '--test-reporter=spec', ...process.argv.slice(2), 'spec/tabs/browsers/tabs.test.mjs'],
];

for (const args of STEPS) {
  const { status } = spawnSync(process.execPath, args, { cwd: resolve(import.meta.dirname, '..'), stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
