import assert from 'node:assert/strict';
import { cpuTime, median } from '../measure.mjs';
import { follow, followMany } from './follow.mjs';
import { expectRest, handles, kB, liveBytes, settle } from './leaks.mjs';
import { connect, isSocket } from './protocols.mjs';

/** The most that ten times the load may cost. Linear is 10, quadratic is 100, and the rest is room for noise. */
const LIMIT = { time: 15, memory: 12 };
const MEMORY_NOISE = 1024 * 1024;
const ROUNDS = 3;

/** Compares the client's CPU time and live memory at a usual load and at ten times that. */
export async function growth(protocol, backend) {
  const start = handles();
  const transport = connect(protocol, { port: backend.relayPort, ca: backend.ca });

  // Each calls `sample` where it holds the most.
  const one = (upTo, size, sample) => follow(transport, { upTo, size, onEvent: (id) => id === upTo && sample() }).done;
  const loads = {
    'event count': [5000, (count, sample) => one(count, 40, sample)],
    'event size': [500_000, (size, sample) => one(4, size, sample)],
    'subscription count': [
      isSocket(protocol) ? 1000 : 100,
      async (count, sample) => {
        const all = followMany(transport, count, { upTo: 2, hold: true });
        await all.done;
        sample();
        all.stop();
      },
    ],
  };

  async function time(run, amount) {
    await settle();
    const before = cpuTime();
    await run(amount, () => undefined);
    const used = cpuTime() - before;
    await expectRest(protocol, backend, start);
    return used;
  }

  async function memory(run, amount) {
    await settle();
    const before = liveBytes();
    let most;
    await run(amount, () => (most = liveBytes()));
    await expectRest(protocol, backend, start);
    return most - before;
  }

  const lines = [];
  let isLinear = true;
  for (const [name, [usual, run]] of Object.entries(loads)) {
    const amounts = [usual, usual * 10];
    await time(run, usual * 10);
    const times = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, amount] of amounts.entries()) times[index].push(await time(run, amount));
    }
    const [short, long] = times.map(median);
    const [small, large] = [await memory(run, usual), await memory(run, usual * 10)];
    const passed = long <= short * LIMIT.time && large <= Math.max(small, 0) * LIMIT.memory + MEMORY_NOISE;
    isLinear &&= passed;
    lines.push(
      `${name} ${amounts.join(' → ')}: CPU ${short.toFixed(0)} → ${long.toFixed(0)} ms (${(long / short).toFixed(1)}x), ` +
        `memory ${kB(small)} → ${kB(large)}${passed ? '' : ', more than linear'}`,
    );
  }
  assert(isLinear, lines.join('\n'));
  return lines;
}
