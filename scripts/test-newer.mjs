// Tests a copy of the project on Node 24 with graphql 17. Linux x64 only. Arguments go to Jest.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';

const root = join(import.meta.dirname, '..');
const newer = join(import.meta.dirname, 'newer/node_modules');
const copy = mkdtempSync(join(tmpdir(), 'rxgql-newer-'));
const env = { ...process.env, PATH: join(newer, 'node24/bin') + delimiter + process.env.PATH };
const node = (...args) => execFileSync(join(newer, 'node24/bin/node'), args, { cwd: copy, env, stdio: 'inherit' });

try {
  const filter = (path) => !/^(node_modules|\.git|\.tmp|\.angular|dist)$/.test(basename(path));
  cpSync(root, copy, { recursive: true, filter });
  cpSync(join(root, 'node_modules'), join(copy, 'node_modules'), { recursive: true, verbatimSymlinks: true });
  rmSync(join(copy, 'node_modules/graphql'), { recursive: true });
  cpSync(join(newer, 'graphql'), join(copy, 'node_modules/graphql'), { recursive: true });

  node('--print', '`Node ${process.version}, graphql ${require("graphql").version}`');
  node('node_modules/jest/bin/jest.js', ...process.argv.slice(2), '--selectProjects', 'spec', 'marbles');
} finally {
  rmSync(copy, { recursive: true });
}
