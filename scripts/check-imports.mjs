// Holds lib/ to its layers: imports point down, platform packages stay in their folders, and there is no cycle.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';

const lib = join(import.meta.dirname, '../lib');

/** From the bottom up. A folder may import itself and the layers below its own, but no other folder of its layer. */
const layers = [
  ['core'],
  ['errors'],
  ['incremental', 'recovery'],
  ['platform', 'middleware', 'client', 'state'],
  ['platform/browser', 'platform/node', 'transports'],
  ['transports/http', 'transports/socket', 'transports/tabs', 'dsl', 'schema', 'store', 'testing'],
  ['transports/phoenix', 'transports/actioncable', 'transports/appsync', 'angular'],
  ['cli', 'index.ts'],
];

/** The folders that may import each package, and each folder that only one platform can load. All may import rxjs and graphql. */
const restricted = {
  '@graphql-typed-document-node/core': ['client', 'dsl', 'store'],
  '@angular/': ['angular'],
  'graphql-ws': ['errors', 'transports/socket'],
  aws4fetch: ['transports/appsync'],
  undici: ['platform/node'],
  '#undici': ['platform/node'],
  'node:': ['platform/node', 'cli'],
  '#error-codes': ['core', 'errors'],
  '#': [
    'transports',
    'transports/http',
    'transports/socket',
    'transports/actioncable',
    'transports/appsync',
    'transports/tabs',
    'angular',
    'cli',
  ],
  'platform/node': ['platform/node', 'cli'],
  'platform/browser': ['platform/browser'],
};

const files = readdirSync(lib, { recursive: true })
  .filter((file) => /\.c?ts$/.test(file))
  .map((file) => file.replaceAll('\\', '/'));
const folderOf = (file) => layers.flat().findLast((folder) => `${file}/`.startsWith(`${folder}/`));
const layerOf = (folder) => layers.findIndex((layer) => layer.includes(folder));

function mayImport(folder, target, isLocal) {
  const rule = Object.keys(restricted).find((prefix) => target.startsWith(prefix));
  if (rule) return restricted[rule].includes(folder);
  if (!isLocal) return target === 'rxjs' || target === 'graphql';
  return folderOf(target) === folder || layerOf(folderOf(target)) < layerOf(folder);
}

const problems = [];
const graph = new Map();

for (const file of files) {
  const folder = folderOf(file);
  if (!folder) problems.push(`lib/${file} is in no layer`);
  graph.set(file, []);
  for (const { fileName } of ts.preProcessFile(readFileSync(join(lib, file), 'utf8'), true, true).importedFiles) {
    const isLocal = fileName.startsWith('.');
    const target = isLocal ? posix.join(posix.dirname(file), fileName).replace(/js$/, 'ts') : fileName;
    if (!mayImport(folder, target, isLocal)) problems.push(`lib/${file} may not import ${fileName}`);
    if (isLocal) graph.get(file).push(target);
  }
}

const finished = new Set();
function findCycles(file, trail) {
  if (trail.includes(file)) problems.push(`Cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
  else if (!finished.has(file)) {
    for (const next of graph.get(file) ?? []) findCycles(next, [...trail, file]);
    finished.add(file);
  }
}
for (const file of files) findCycles(file, []);

console.log(problems.join('\n') || `${files.length} files keep to their layers`);
if (problems.length) process.exitCode = 1;
