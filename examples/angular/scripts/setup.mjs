// Installs this package's dependencies, and then the library as `npm pack` would publish it. The library is not in the
// lockfile, since its tarball's hash changes with every edit.
import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const example = resolve(import.meta.dirname, '..');
const library = resolve(example, '../..');
const { name, version } = JSON.parse(readFileSync(join(library, 'package.json'), 'utf8'));
const run = (command, cwd) => execSync(command, { cwd, stdio: 'inherit' });

run('node scripts/install.mjs . examples/angular', library);
mkdirSync(join(example, '.tmp'), { recursive: true });
run('npm pack --loglevel=error --pack-destination examples/angular/.tmp', library);
run(`npm install --no-save --include=dev --ignore-scripts --loglevel=error ./.tmp/${name}-${version}.tgz`, example);
