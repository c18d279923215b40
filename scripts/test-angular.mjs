// Runs the Angular tests on the other versions of Angular that rxgql claims; `npm test` covers 21.
// Angular 22 needs a newer Node, which comes from scripts/newer, so this is for Linux x64 only.
// Usage: node scripts/test-angular.mjs [19|20|22]...
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import base from '../jest.config.js';

const root = join(import.meta.dirname, '..');
const NODES = {
  19: process.execPath,
  20: process.execPath,
  22: join(root, 'scripts/newer/node_modules/node24/bin/node'),
};

function run(node, ...args) {
  const { status } = spawnSync(node, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** The project's own settings, with Angular and zone.js from another folder. */
function configFor(version) {
  const [spec] = base.projects;
  return {
    ...spec,
    rootDir: root,
    displayName: `Angular ${version}`,
    testTimeout: base.testTimeout,
    testMatch: ['<rootDir>/{spec,marbles}/angular/**/*.spec.ts'],
    resolver: '<rootDir>/scripts/angular/resolver.cjs',
  };
}

const versions = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(NODES);
for (const version of versions) {
  if (!NODES[version]) throw new Error(`No package for Angular ${version}; choose from ${Object.keys(NODES)}`);
  const packages = ['.', `scripts/angular/${version}`, ...(version === '22' ? ['scripts/newer'] : [])];
  run(process.execPath, 'scripts/install.mjs', ...packages);
  process.env.ANGULAR_VERSION = version;
  run(NODES[version], 'node_modules/jest/bin/jest.js', '--config', JSON.stringify(configFor(version)));
}
