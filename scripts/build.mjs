// Compiles lib/ to ES modules and to CommonJS. Usage: node scripts/build.mjs [OUTPUT_FOLDER]
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const out = resolve(process.argv[2] ?? join(root, 'dist'));
const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');

// The places where Node differs from a browser. A browser bundle never sees the `node` side.
const platform = (folder, name) => {
  const web = `./${folder}/default-${name}.js`;
  return { browser: web, node: `./node/default-${name}.js`, default: web };
};
const imports = {
  '#diagnose': platform('core', 'diagnose'),
  '#fetch': platform('http', 'fetch'),
  '#web-socket': platform('socket', 'web-socket'),
};

const formats = [
  { folder: 'esm', type: 'module', flags: [] },
  { folder: 'cjs', type: 'commonjs', flags: ['--module', 'commonjs', '--moduleResolution', 'bundler', '--noCheck'] },
];

for (const { folder, type, flags } of formats) {
  const outDir = join(out, folder);
  rmSync(outDir, { recursive: true, force: true });
  const { status } = spawnSync(process.execPath, [tsc, '-p', root, '--outDir', outDir, ...flags], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
  writeFileSync(join(outDir, 'package.json'), JSON.stringify({ type, sideEffects: false, imports }, null, 2) + '\n');
}

const bin = join(out, 'esm/cli/bin.js');
if (existsSync(bin)) chmodSync(bin, 0o755);
