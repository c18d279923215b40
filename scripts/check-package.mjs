// Checks the package as users get it: linted, then installed outside the checkout from a tarball and from git.
// The git install takes what is committed.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkBrowserBundle, checkNodeBundles } from './check-bundles.mjs';

const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'rxgql-package-'));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'inherit', timeout: 600_000 });
const tool = (name, ...args) => run(root, join(import.meta.dirname, 'checkers/node_modules/.bin', name), ...args);

try {
  run(root, 'npm', 'pack', '--loglevel=warn', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  tool('publint', 'run', '--strict', tarball);
  tool('attw', tarball, '--format', 'ascii');

  for (const [name, source] of Object.entries({ tarball, git: `git+${pathToFileURL(root).href}` })) {
    const project = join(scratch, name);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    run(project, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', source, 'rxjs@7', 'graphql@16');
    cpSync(join(import.meta.dirname, 'consumer.cjs'), join(project, 'consumer.cjs'));
    for (const loader of ['import', 'require']) {
      execFileSync(process.execPath, ['consumer.cjs', loader], { cwd: project, stdio: 'inherit', timeout: 30_000 });
    }
    run(project, join(project, 'node_modules/.bin/rxgql'), '--version');
    await checkBrowserBundle(project);
    await checkNodeBundles(project);
    console.log(`Installed from ${name}: works`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
