// What the benchmarks share: the built library, and a fair way to time contestants side by side.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const dist = join(import.meta.dirname, '../dist');

/** The folder of each entry point that is not named after it. */
const FOLDERS = { node: 'platform/node' };

export const load = (entry = '') => import(pathToFileURL(join(dist, 'esm', FOLDERS[entry] ?? entry, 'index.js')).href);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The milliseconds of CPU time that this process has used. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** On a busy machine, `BENCH_CLOCK=cpu` gives steadier figures than the wall clock. */
const defaultClock = process.env.BENCH_CLOCK === 'cpu' ? cpuTime : () => performance.now();

/** The median milliseconds of each contestant. They take turns, in rotating order, after warm-up rounds. */
export async function race(contestants, { rounds = 41, warmUp = 3, clock = defaultClock } = {}) {
  const entries = Object.entries(contestants);
  const times = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const [name, run] = entries[(round + turn) % entries.length];
      const start = clock();
      await run();
      if (round >= warmUp) times[name].push(clock() - start);
    }
  }
  return Object.fromEntries(entries.map(([name]) => [name, median(times[name])]));
}

export function printTimes(title, times) {
  console.log(`\n${title}`);
  for (const [name, time] of Object.entries(times))
    console.log(`  ${name.padEnd(20)}${time.toFixed(1).padStart(8)} ms`);
}

/** Prints a ratio, and how it stands to its target, if it has one: `{ atMost }` or `{ atLeast }`. */
export function printRatio(ratio, meaning, { atMost, atLeast } = {}) {
  const outcome = (isMet) => (isMet ? 'met' : 'MISSED');
  const targets = [
    atMost && `; target at most ${atMost}x ${outcome(ratio <= atMost)}`,
    atLeast && `; target ${atLeast}x ${outcome(ratio >= atLeast)}`,
  ];
  console.log(`  ${ratio.toFixed(2)}x ${meaning}${targets.filter(Boolean).join('')}`);
}

/** Resolves when an Observable completes. */
export const drain = (source$, next) => new Promise((complete, error) => source$.subscribe({ next, complete, error }));

export function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
