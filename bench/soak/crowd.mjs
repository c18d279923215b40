import assert from 'node:assert/strict';
import { followMany } from './follow.mjs';
import { eventually, expectNoGrowth, expectRest, handles, kB, retainedBytes } from './leaks.mjs';
import { connect, isSocket } from './protocols.mjs';

const EVENTS = 6;

/** Holds many subscriptions at once. All are cut while their events flow, and again while they are idle. */
export async function crowd(protocol, backend, { skew, subscriptions, streams }) {
  const count = isSocket(protocol) ? subscriptions : streams;
  const start = handles();
  const transport = connect(protocol, { port: backend.relayPort, ca: backend.ca });
  const running = async () => (await backend.stats()).running;

  async function run() {
    let [events, starts] = [0, 0];
    let onHalfway;
    const halfway = new Promise((resolve) => (onHalfway = resolve));
    const all = followMany(transport, count, {
      upTo: EVENTS,
      every: 100,
      hold: true,
      skew,
      backoff: { maxRetries: 10 },
      onEvent: () => ++events === count * 2 && onHalfway(),
      onStart: () => starts++,
    });
    await Promise.race([halfway, all.done]);
    await backend.cut();
    await all.done;

    await eventually('Subscriptions on the server', running, count);

    starts = 0;
    await backend.cut();
    await eventually('Subscriptions that started again', () => starts, count);
    await eventually('Subscriptions on the server', running, count);

    const held = await backend.stats();
    all.stop();
    await expectRest(protocol, backend, start);
    return { ...held, atRest: await retainedBytes() };
  }

  // The first run also grows the tables and pools that a crowd needs.
  const { atRest: before } = await run();
  const { connections, versions, atRest } = await run();
  if (isSocket(protocol)) assert.equal(connections, 1, 'The subscriptions did not share one socket');
  else assert.deepEqual(Object.keys(versions), ['2.0'], 'Not all streams used HTTP/2');
  expectNoGrowth('after the run', atRest - before);
  return [
    `${count} held on ${connections} connection(s), ${EVENTS} events each in order through 2 cuts`,
    `heap growth ${kB(atRest - before)} at rest; no handle left`,
  ];
}
