// Compiles lib/ to ES modules and to CommonJS. Usage: node scripts/build.mjs
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const dist = join(root, 'dist');
const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');

function compile(folder, ...flags) {
  const args = [tsc, '-p', root, '--outDir', join(dist, folder), ...flags];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exit(1);
}

/** A package.json in the folder could say "commonjs" instead, but it would hide the `imports` of the root's. */
function renameToCommonJs(folder) {
  const specifier = /((?:require\(|import\(|from )["']\.[\w./-]+)\.js(["'])/g;
  for (const name of readdirSync(folder, { recursive: true }).filter((name) => /\.[jt]s$/.test(name))) {
    const file = join(folder, name);
    writeFileSync(file.replace(/[jt]s$/, 'c$&'), readFileSync(file, 'utf8').replace(specifier, '$1.cjs$2'));
    rmSync(file);
  }
}

rmSync(dist, { recursive: true, force: true });
compile('esm');
compile('cjs', '--module', 'commonjs', '--moduleResolution', 'bundler', '--noCheck');
// The command runs only as an ES module.
rmSync(join(dist, 'cjs/cli'), { recursive: true });
renameToCommonJs(join(dist, 'cjs'));
chmodSync(join(dist, 'esm/cli/bin.js'), 0o755);
