import assert from 'node:assert/strict';
import { followMany } from './follow.mjs';
import { eventually, expectNoGrowth, expectRest, handles, kB, settledBytes } from './leaks.mjs';
import { connect, isSocket } from './protocols.mjs';

const EVENTS = 6;

/** Holds many subscriptions at once. All are cut while their events flow, and again while they are idle. */
export async function crowd(protocol, backend, { skew, subscriptions, streams }) {
  const count = isSocket(protocol) ? subscriptions : streams;
  const start = handles();
  const transport = connect(protocol, { port: backend.relayPort, ca: backend.ca });
  const running = async () => (await backend.stats()).running;

  async function run() {
    let [events, retries, starts] = [0, 0, 0];
    let onHalfway;
    const halfway = new Promise((resolve) => (onHalfway = resolve));
    const all = followMany(transport, count, {
      upTo: EVENTS,
      every: 100,
      hold: true,
      skew,
      backoff: { maxRetries: 10, onRetry: () => retries++ },
      onEvent: () => ++events === count * 2 && onHalfway(),
      onStart: () => starts++,
    });
    await Promise.race([halfway, all.done]);
    await backend.cut();
    await all.done;

    const expectAllLive = async () => {
      await eventually('Subscriptions that were retried', () => retries >= count, true);
      await eventually('Subscriptions on the server', running, count, 60_000);
    };
    await expectAllLive();
    retries = starts = 0;
    await backend.cut();
    await eventually('Subscriptions that started again', () => starts, count, 60_000);
    await expectAllLive();

    const held = { ...(await backend.stats()), bytes: await settledBytes() };
    all.stop();
    await expectRest(protocol, backend, start);
    return { ...held, atRest: await settledBytes() };
  }

  // The first run also grows the tables and pools that a crowd needs.
  const { atRest: before } = await run();
  const { connections, versions, bytes, atRest } = await run();
  if (isSocket(protocol)) assert.equal(connections, 1, 'The subscriptions did not share one socket');
  else assert.deepEqual(Object.keys(versions), ['2.0'], 'Not all streams used HTTP/2');
  expectNoGrowth('after the run', atRest - before);
  return [
    `${count} held on ${connections} connection(s), ${EVENTS} events each in order through 2 cuts`,
    `${Math.round((bytes - before) / count)} B each; heap growth ${kB(atRest - before)} at rest; no handle left`,
  ];
}
