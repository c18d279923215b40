import assert from 'node:assert/strict';
import { fstatSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { getHeapSpaceStatistics } from 'node:v8';
import { heapUsed } from '../measure.mjs';
import { isSocket } from './protocols.mjs';

/** What the engine's own caches and counters may add to the heap, however long a run is. */
export const HEAP_SLACK = 256 * 1024;

export const kB = (bytes) => `${Math.round(bytes / 1024).toLocaleString('en')} kB`;

/** Waits until `read()` gives the expected value. The limit outlasts undici's 10 s for a TLS handshake. */
export async function eventually(what, read, expected, limit = 20_000) {
  const end = Date.now() + limit;
  let actual;
  while (!isDeepStrictEqual((actual = await read()), expected)) {
    assert(Date.now() < end, `${what}: ${JSON.stringify(actual)}, expected ${JSON.stringify(expected)}`);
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

/** The bytes of live objects and buffers, without compiled code. */
export function liveBytes() {
  const used = heapUsed();
  const code = getHeapSpaceStatistics().filter(({ space_name }) => space_name.startsWith('code'));
  return code.reduce((sum, space) => sum - space.space_used_size, used + process.memoryUsage().arrayBuffers);
}

/** Like `liveBytes`, once finalizers have run: `fetch` frees much of a request in them. */
export async function settledBytes() {
  for (let round = 0; round < 3; round++) {
    heapUsed();
    await sleep(20);
  }
  return liveBytes();
}

/** Waits until the server runs no subscription, and the client is back at the handles that it had at the `start`. */
export async function expectRest(protocol, backend, start) {
  await eventually('Subscriptions left on the server', async () => (await backend.stats()).running, 0);
  // Idle connections rightly stay in undici's pool. Frozen ones are not cut: those the client has to close.
  const read = async () => (isSocket(protocol) || (await backend.cut()), handles());
  await eventually('Open handles', read, start);
}

export function expectNoGrowth(when, growth, slack = HEAP_SLACK) {
  assert(growth <= slack, `The heap had grown by ${kB(growth)} ${when}; ${kB(slack)} are allowed`);
}
