import assert from 'node:assert/strict';
import { planFaults } from './fault-plan.mjs';
import { follow } from './follow.mjs';
import { expectNoGrowth, expectRest, handles, kB, retainedBytes } from './leaks.mjs';
import { connect, isSocket } from './protocols.mjs';

const PATIENCE = 150;

/** One subscription, through a relay that breaks each of its connections. */
export async function faults(protocol, backend, { seed, skew, events, faults: count }) {
  const start = handles();
  const transport = connect(protocol, { port: backend.relayPort, ca: backend.ca, patience: PATIENCE });

  async function run(upTo, plan) {
    const errors = {};
    const onRetry = ({ name }) => {
      errors[name] = (errors[name] ?? 0) + 1;
      // A socket waits up to 2 s between attempts, which would take half an hour here. This clears the wait.
      if (isSocket(protocol)) transport.restart();
    };
    await backend.plan(plan);
    const backoff = { initialDelay: 1, maxDelay: 20, maxRetries: 100, onRetry };
    const stream = follow(transport, { upTo, hold: true, skew, backoff });
    await stream.done;
    const outcome = { ...(await backend.stats()), errors: { ...errors } };
    // While the subscription lives, it may hold on to something from each attempt, and let go of it all at its end.
    const whileOpen = await retainedBytes();
    stream.stop();
    await expectRest(protocol, backend, start);
    return { ...outcome, whileOpen, atRest: await retainedBytes() };
  }

  const bytesPerEvent = Math.floor((await run(1000, [])).bytes / 1000);
  const handshake = backend.ca ? 2000 : 400;
  const runWithFaults = (upTo, count, seed) =>
    run(upTo, planFaults({ seed, count, bytes: 0.9 * upTo * bytesPerEvent - (count * handshake) / 8, handshake }));

  // A first, shorter run loads and compiles all that the faults call for.
  const before = await runWithFaults(10_000, 100, ~seed);
  const after = await runWithFaults(events, count, seed);

  const total = (counts) => Object.values(counts).reduce((sum, each) => sum + each, 0);
  const list = (counts) =>
    Object.entries(counts)
      .map(([name, each]) => `${each} ${name}`)
      .sort()
      .join(', ');
  assert.equal(total(after.struck), count, 'Not every fault struck');
  const [whileOpen, atRest] = [after.whileOpen - before.whileOpen, after.atRest - before.atRest];
  expectNoGrowth('at the last event', whileOpen);
  expectNoGrowth('after the run', atRest);
  return [
    `${events} events in order through ${count} faults (${list(after.struck)})`,
    `retried ${list(after.errors)}`,
    `heap growth ${kB(whileOpen)} at the last event, ${kB(atRest)} at rest; no handle left`,
  ];
}
