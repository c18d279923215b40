// A user's project outside the checkout, with the built package installed, and the runtimes that run its programs.
// Inside the checkout, Bun would follow the `paths` in tsconfig.json to the sources.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '../..');
const own = join(import.meta.dirname, 'node_modules');

const RUNTIMES = {
  'Node 26': [join(own, 'node26/bin/node')],
  Bun: [join(own, '@oven/bun-linux-x64/bin/bun'), '--no-install'],
  Deno: [join(own, '@deno/linux-x64-glibc/deno'), 'run', '--allow-all', '--cached-only'],
  'this Node': [process.execPath],
};

export async function createProject() {
  const folder = mkdtempSync(join(tmpdir(), 'rxgql-runtimes-'));
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  for (const part of ['package.json', 'dist'])
    cpSync(join(root, part), join(modules, 'rxgql', part), { recursive: true });
  for (const name of ['graphql', 'graphql-ws', 'rxjs', 'undici']) {
    symlinkSync(join(root, 'node_modules', name), join(modules, name));
  }
  symlinkSync(join(own, 'undici8'), join(modules, 'undici8'));
  const dependencies = Object.fromEntries(readdirSync(modules).map((name) => [name, '*']));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module', dependencies }));

  await build({
    entryPoints: [join(import.meta.dirname, 'programs/*.mjs')],
    outdir: folder,
    packages: 'external',
    tsconfigRaw: {},
    platform: 'node',
    format: 'esm',
    bundle: true,
  });

  /** Runs a file, which must exit by itself and with 0, and gives what it prints. It inherits no proxy settings. */
  async function execute(runtime, args, { env, flags = [] } = {}) {
    const [binary, ...runtimeFlags] = RUNTIMES[runtime];
    const quiet = { HOME: folder, DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1' };
    const options = { cwd: folder, env: { ...quiet, ...env }, timeout: 120_000 };
    return (await promisify(execFile)(binary, [...runtimeFlags, ...flags, ...args], options)).stdout;
  }

  return {
    folder,
    /** Runs one of programs/, which takes JSON and prints JSON. */
    run: async (runtime, program, input, options) =>
      JSON.parse(await execute(runtime, [`${program}.js`, JSON.stringify(input)], options)),
    runCommand: (runtime, args, options) =>
      execute(runtime, ['node_modules/rxgql/dist/esm/cli/bin.js', ...args], options),
    remove: () => rmSync(folder, { recursive: true }),
  };
}
