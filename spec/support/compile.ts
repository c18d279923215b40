import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(__dirname, '../..');

/** A folder inside the project, so that its files find the project's packages. */
export function scratchFolder() {
  mkdirSync(join(root, '.tmp'), { recursive: true });
  return mkdtempSync(join(root, '.tmp/types-'));
}

export const runTsc = (typescript: string, ...args: string[]) => {
  const { stdout, stderr, status } = spawnSync(process.execPath, [join(typescript, 'lib/tsc.js'), ...args], {
    encoding: 'utf8',
  });
  return stdout + stderr + (status === 0 ? '' : `tsc exited with ${status}`);
};

/** Compiles some files as a user's strict project, by default against lib/, and returns the compiler's complaints. */
export function compile(
  files: Record<string, string>,
  {
    typescript = join(root, 'node_modules/typescript'),
    parent = undefined as string | undefined,
    options = {},
    paths = {},
  } = {},
) {
  const folder = parent ? mkdtempSync(join(parent, 'project-')) : scratchFolder();
  const sources = {
    rxgql: [join(root, 'lib/index.ts')],
    'rxgql/*': ['', 'transports', 'platform'].map((folder) => join(root, 'lib', folder, '*/index.ts')),
    '#error-codes': [join(root, 'lib/platform/node/error-codes.ts')],
    '#fetch': [join(root, 'lib/platform/node/default-fetch.ts')],
    '#page': [join(root, 'lib/platform/node/page.ts')],
    '#undici': [join(root, 'lib/platform/node/load-undici.cts')],
    '#web-socket': [join(root, 'lib/platform/node/default-web-socket.ts')],
  };
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2023',
    types: parent ? [] : ['node'],
    paths: parent ? {} : { ...sources, ...paths },
    ...options,
  };
  const all = {
    ...files,
    'package.json': JSON.stringify({ type: 'module', imports: { '#star-wars': './star-wars.js' } }),
    'tsconfig.json': JSON.stringify({ compilerOptions, files: Object.keys(files) }),
  };
  try {
    for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
    return runTsc(typescript, '-p', folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
