// Runs the benchmarks, each in a process of its own. Usage: npm run bench [-- NAME...]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';

const all = [
  'multipart',
  'event-stream',
  'small-query',
  'stream',
  'slow-reader',
  'web-socket',
  'dsl',
  'types',
  'upload',
];
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
if (!names.every((name) => all.includes(name))) throw new Error(`The benchmarks are: ${all.join(', ')}`);

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of names) {
  console.log(`\n== ${name}`);
  execFileSync(process.execPath, ['--expose-gc', join(import.meta.dirname, `${name}.mjs`)], { stdio: 'inherit' });
}
