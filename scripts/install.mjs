// Runs `npm ci` in each folder whose packages are missing or differ from its lockfile.
// Usage: node scripts/install.mjs [FOLDER...]   (default: the project's root)
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const packagesOf = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});

function isInstalled(folder) {
  const installed = packagesOf(join(folder, 'node_modules/.package-lock.json'));
  return Object.entries(packagesOf(join(folder, 'package-lock.json'))).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

const folders = process.argv.length > 2 ? process.argv.slice(2) : [resolve(import.meta.dirname, '..')];
for (const folder of folders.filter((folder) => !isInstalled(folder))) {
  console.error(`Installing the packages of ${folder}`);
  const flags = '--include=dev --ignore-scripts --no-audit --no-fund --loglevel=error';
  const { status } = spawnSync(`npm ci ${flags}`, { cwd: folder, shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
