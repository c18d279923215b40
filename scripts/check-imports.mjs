// Holds lib/ to its layers: imports point inward, platform packages stay in their folders, and there is no cycle.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';

const lib = join(import.meta.dirname, '../lib');

/** What each folder may import, besides itself, `core` with its `#diagnose`, rxjs and graphql. */
const allowed = {
  core: ['@graphql-typed-document-node/core'],
  operators: [],
  middleware: ['operators'],
  http: ['#fetch'],
  socket: ['#web-socket', 'graphql-ws'],
  dsl: ['@graphql-typed-document-node/core'],
  schema: ['operators'],
  testing: [],
  phoenix: ['socket'],
  appsync: ['http', 'socket', '#fetch', 'aws4fetch'],
  angular: ['http', '@angular/core', '@angular/common/http'],
  node: ['http', 'socket', 'node:', 'undici'],
  cli: ['operators', 'middleware', 'http', 'socket', 'dsl', 'schema', 'node', 'node:'],
  'index.ts': ['operators', 'middleware', 'http', 'socket'],
};

const files = readdirSync(lib, { recursive: true })
  .filter((file) => /\.c?ts$/.test(file))
  .map((file) => file.replaceAll('\\', '/'));
const folderOf = (file) => file.split('/')[0];
const problems = [];
const graph = new Map();

for (const file of files) {
  const folder = folderOf(file);
  const permitted = [folder, 'core', '#diagnose', 'rxjs', 'graphql', ...(allowed[folder] ?? [])];
  graph.set(file, []);
  for (const { fileName } of ts.preProcessFile(readFileSync(join(lib, file), 'utf8'), true, true).importedFiles) {
    const local = fileName.startsWith('.') && posix.join(posix.dirname(file), fileName).replace(/js$/, 'ts');
    const target = local ? folderOf(local) : fileName.replace(/^node:.*/, 'node:');
    if (!permitted.includes(target)) problems.push(`lib/${file} may not import ${fileName}`);
    if (local) graph.get(file).push(local);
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
