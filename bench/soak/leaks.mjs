import assert from 'node:assert/strict';
import { fstatSync, readdirSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { getHeapSnapshot } from 'node:v8';
import { heapUsed } from '../measure.mjs';
import { isSocket } from './protocols.mjs';

/** What the engine's own caches and counters may add to the heap, however long a run is. */
const HEAP_SLACK = 384 * 1024;

export const kB = (bytes) => `${Math.round(bytes / 1024).toLocaleString('en')} kB`;

/** Waits until `read()` gives the expected value. It gives up once the value has stood still for a minute. */
export async function eventually(what, read, expected) {
  let [previous, changedAt] = [expected, 0];
  for (let actual; !isDeepStrictEqual((actual = await read()), expected); previous = actual) {
    if (!isDeepStrictEqual(actual, previous)) changedAt = Date.now();
    assert(Date.now() - changedAt < 60_000, `${what}: ${JSON.stringify(actual)}, expected ${JSON.stringify(expected)}`);
    await sleep(25);
  }
}

function isSocketFile(descriptor) {
  try {
    return fstatSync(Number(descriptor)).isSocket();
  } catch {
    return false; // The listing's own descriptor.
  }
}

/** Asks the system for the sockets, since Node lists only those that keep the process alive. */
export const handles = () => ({
  sockets: readdirSync('/dev/fd').filter(isSocketFile).length,
  timers: process.getActiveResourcesInfo().filter((name) => /Timeout|Immediate/.test(name)).length,
});

/** The bytes of heap and buffers in use. It is quick, and may be off by some 250 kB. */
export const liveBytes = () => heapUsed() + process.memoryUsage().arrayBuffers;

/** Lets finalizers run: `fetch` frees much of a request in them. */
export async function settle() {
  performance.clearResourceTimings(); // Node keeps those of the first 250 requests.
  for (let round = 0; round < 3; round++) {
    heapUsed();
    await sleep(20);
  }
}

/** The exact bytes of all that is reachable, from a heap snapshot. Compiled code, which comes and goes, is left out. */
export async function retainedBytes() {
  await settle();
  const { snapshot, nodes } = await json(getHeapSnapshot());
  const fields = snapshot.meta.node_fields;
  const [type, size] = [fields.indexOf('type'), fields.indexOf('self_size')];
  const code = snapshot.meta.node_types[type].indexOf('code');
  let bytes = 0;
  for (let at = 0; at < nodes.length; at += fields.length) if (nodes[at + type] !== code) bytes += nodes[at + size];
  return bytes;
}

/** Waits until the server runs no subscription, and the client is back at the handles that it had at the `start`. */
export async function expectRest(protocol, backend, start) {
  await eventually('Subscriptions left on the server', async () => (await backend.stats()).running, 0);
  // Idle connections rightly stay in undici's pool. Frozen ones are not cut: those the client has to close.
  const read = async () => (isSocket(protocol) || (await backend.cut()), handles());
  await eventually('Open handles', read, start);
}

export function expectNoGrowth(when, growth) {
  assert(growth <= HEAP_SLACK, `The heap had grown by ${kB(growth)} ${when}; ${kB(HEAP_SLACK)} are allowed`);
}
