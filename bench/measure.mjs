// What the benchmarks share: the built library, and a fair way to time contestants side by side.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const dist = join(import.meta.dirname, '../dist');

export const load = (entry = '') => import(pathToFileURL(join(dist, 'esm', entry, 'index.js')).href);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median milliseconds of each contestant. They take turns, in rotating order, after warm-up rounds. */
export async function race(contestants, { rounds = 41, warmUp = 3 } = {}) {
  const entries = Object.entries(contestants);
  const times = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const [name, run] = entries[(round + turn) % entries.length];
      const start = performance.now();
      await run();
      if (round >= warmUp) times[name].push(performance.now() - start);
    }
  }
  return Object.fromEntries(entries.map(([name]) => [name, median(times[name])]));
}

export function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
