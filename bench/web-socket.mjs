// Client CPU and heap of webSocketTransport beside the graphql-ws client, both on undici's WebSocket.
// The server runs in another process. Usage: node --expose-gc bench/web-socket.mjs
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient as createWsClient } from 'graphql-ws';
import { WebSocket } from 'undici';
import { cpuTime, heapUsed, load, median } from './measure.mjs';

const { createClient, webSocketTransport } = await load();

const server = fork(join(import.meta.dirname, 'web-socket-server.mjs'));
const url = `ws://127.0.0.1:${(await once(server, 'message'))[0]}`;
const query =
  'subscription Ticks($count: Int!, $hold: Boolean) { tick(count: $count, hold: $hold) { id symbol price } }';

const clients = {
  rxgql() {
    const transport = webSocketTransport({ url });
    const { subscribe$ } = createClient({ transport });
    return { subscribe: (variables, sink) => subscribe$(query, { variables }).subscribe(sink), close: transport.close };
  },
  'graphql-ws'() {
    const client = createWsClient({ url, webSocketImpl: WebSocket, lazyCloseTimeout: 1000 });
    return { subscribe: (variables, sink) => client.subscribe({ query, variables }, sink), close: client.dispose };
  },
};

/** Starts subscriptions, and resolves when all have completed or, if they are held open, have had their events. */
const run = (client, subscriptions, count, hold) =>
  new Promise((resolve, error) => {
    let [events, completed] = [0, 0];
    const sink = {
      next: () => ++events === subscriptions * count && hold && resolve(events),
      complete: () => ++completed === subscriptions && resolve(events),
      error: (failure) => hold || error(failure), // Closing the client fails those that are held.
    };
    for (let i = 0; i < subscriptions; i++) client.subscribe({ count, hold }, sink);
  }).then((events) => assert.equal(events, subscriptions * count));

/** The median of each client's figure. They take turns on a fresh socket, after three rounds of warming up. */
async function compare(title, unit, rounds, measure, target) {
  const figures = { rxgql: [], 'graphql-ws': [] };
  for (let round = -3; round < rounds; round++) {
    for (const name of round % 2 ? Object.keys(clients) : Object.keys(clients).reverse()) {
      const client = clients[name]();
      await run(client, 1, 1);
      const figure = await measure(client, heapUsed());
      if (round >= 0) figures[name].push(figure);
      await client.close();
      await sleep(50);
    }
  }
  const [ours, theirs] = Object.values(figures).map(median);
  const ratio = `${(theirs / ours).toFixed(2)}x${target ? `, target ${target}x` : ''}`;
  console.log(`${title}: rxgql ${ours.toFixed(0)} ${unit}, graphql-ws ${theirs.toFixed(0)} ${unit} (${ratio})`);
}

const cpu = (subscriptions, count) => async (client) => {
  const before = cpuTime();
  await run(client, subscriptions, count);
  return cpuTime() - before;
};

async function heap(client, before) {
  await run(client, 10_000, 1, true);
  return (heapUsed() - before) / 10_000;
}

await compare('50,000 events over one subscription', 'ms CPU', 21, cpu(1, 50_000), 1);
await compare('10,000 subscriptions of 5 events', 'ms CPU', 11, cpu(10_000, 5), 1.3);
await compare('Heap per idle subscription', 'B', 3, heap);
server.disconnect();
