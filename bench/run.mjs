// Runs the benchmarks, each in a process of its own. Usage: npm run bench [-- NAME...]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';

const usual = [
  'multipart',
  'event-stream',
  'small-query',
  'store',
  'stream',
  'slow-reader',
  'web-socket',
  'dsl',
  'types',
  'upload',
];
/** These take minutes, and so run only when they are named. */
const slow = ['slow-pipe'];
const known = [...usual, ...slow];
const names = process.argv.length > 2 ? process.argv.slice(2) : usual;
if (!names.every((name) => known.includes(name))) throw new Error(`The benchmarks are: ${known.join(', ')}`);

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of names) {
  console.log(`\n== ${name}`);
  execFileSync(process.execPath, ['--expose-gc', join(import.meta.dirname, `${name}.mjs`)], { stdio: 'inherit' });
}
