// Compares the time that a client takes for an `@stream` of 20,000 single items with that for 2,000. Linear is 10x.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { from } from 'rxjs';
import { inChunks, respond, url } from './in-memory.mjs';
import { cpuTime, drain, load, printRatio, printTimes, race } from './measure.mjs';
import { multipartOf, payloadsOf } from './stream-payloads.mjs';

const { createClient, httpTransport, webSocketTransport } = await load();

const QUERY = 'query ($count: Int!) { items(count: $count) @stream { id } }';
const [SHORT, LONG] = [2000, 20_000];

/** `transportFor` gets the number of items. The clock is the client's CPU time wherever a server takes part. */
async function compare(title, transportFor, clock) {
  const contestant = (count) => {
    const { query$ } = createClient({ transport: transportFor(count) });
    return async () => {
      let last;
      await drain(query$(QUERY, { variables: { count } }), (snapshot) => (last = snapshot));
      assert.equal(last.data.items.length, count);
    };
  };
  const times = await race(
    { '2,000 items': contestant(SHORT), '20,000 items': contestant(LONG) },
    { rounds: 11, clock },
  );
  printTimes(title, times);
  printRatio(times['20,000 items'] / times['2,000 items'], 'the time', { atMost: 15 });
}

await compare('A synchronous transport', (count) => {
  const payloads = payloadsOf(count);
  return () => from(payloads);
});
await compare('Multipart from memory, in 16 KiB chunks', (count) => {
  const chunks = inChunks(multipartOf(payloadsOf(count)).join(''));
  return httpTransport({ url, fetch: respond('multipart/mixed', chunks) });
});

const server = fork(join(import.meta.dirname, 'stream-server.mjs'));
const address = `127.0.0.1:${(await once(server, 'message'))[0]}`;
const socket = webSocketTransport({ url: `ws://${address}` });
await compare('Multipart on loopback, CPU time', () => httpTransport({ url: `http://${address}` }), cpuTime);
await compare('A WebSocket on loopback, CPU time', () => socket, cpuTime);
socket.close();
server.disconnect();
