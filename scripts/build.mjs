// Compiles lib/ to ES modules and to CommonJS, and leaves type errors to `npm run typecheck`.
// Usage: node scripts/build.mjs
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const dist = join(root, 'dist');
const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');

function compile(folder, ...flags) {
  const args = [tsc, '-p', root, '--noCheck', '--outDir', join(dist, folder), ...flags];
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

/**
 * Angular's build warns of each CommonJS package that an application could reach, even one that tree shaking then
 * removes, as it does undici. It follows only files with a script's extension. So under its condition `es2015`, the
 * `imports` in package.json lead to a copy of the loader without one, which bundles like the original.
 */
function copyLoaderForAngular(folder) {
  const loader = join(folder, 'platform/node/load-undici');
  copyFileSync(`${loader}.cjs`, loader);
}

rmSync(dist, { recursive: true, force: true });
compile('esm');
compile('cjs', '--module', 'commonjs', '--moduleResolution', 'bundler');
// The command runs only as an ES module.
rmSync(join(dist, 'cjs/cli'), { recursive: true });
renameToCommonJs(join(dist, 'cjs'));
copyLoaderForAngular(join(dist, 'esm'));
chmodSync(join(dist, 'esm/cli/bin.js'), 0o755);
