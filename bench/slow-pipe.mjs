// The command's peak memory while a fast server sends a million events and the reader of its output is slow.
// The reader takes nothing for five seconds, and then rests after each chunk. It checks that no event is lost.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer } from 'ws';

const EVENTS = 1_000_000;
const BATCH = 500;
const TARGET_MB = 150;
const STALL = 5000;
const REST = 10;

const bin = join(import.meta.dirname, '../dist/esm/cli/bin.js');
const resultOf = (id) => `{"data":{"tick":{"id":${id},"text":"${'x'.repeat(110)}"}}}`;

function* batches(wrap) {
  for (let first = 0; first < EVENTS; first += BATCH) {
    yield Array.from({ length: BATCH }, (_, index) => wrap(resultOf(first + index)));
  }
}

const STREAMS = {
  '/multipart': ['multipart/mixed; boundary=-', (result) => `\r\n---\r\n\r\n{"payload":${result}}`, '\r\n-----\r\n'],
  '/event-stream': ['text/event-stream', (result) => `event: next\ndata: ${result}\n\n`, 'event: complete\ndata:\n\n'],
};

const server = createServer((request, response) => {
  const [type, wrap, ending] = STREAMS[request.url];
  function* body() {
    for (const batch of batches(wrap)) yield batch.join('');
    yield ending;
  }
  Readable.from(body()).pipe(response.setHeader('content-type', type));
});

new WebSocketServer({ server }).on('connection', (socket) => {
  const send = (message) => new Promise((resolve) => socket.send(message, resolve));
  socket.on('message', async (data) => {
    const { type, id } = JSON.parse(data);
    if (type === 'connection_init') await send('{"type":"connection_ack"}');
    if (type !== 'subscribe') return;
    for (const batch of batches((result) => `{"type":"next","id":"${id}","payload":${result}}`)) {
      await Promise.all(batch.map(send));
    }
    await send(`{"type":"complete","id":"${id}"}`);
  });
});

/** Loaded into the command's process: it reports the peak so far, in kB, four times a second and at the end. */
const PROBE = `import { writeSync } from 'node:fs';
  const report = () => writeSync(3, process.resourceUsage().maxRSS + ' ');
  setInterval(report, 250).unref();
  process.on('exit', report);`;

async function readSlowly(output) {
  let count = 0;
  let rest = '';
  await sleep(STALL);
  for await (const chunk of output.setEncoding('utf8')) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    for (const line of lines) assert.equal(line, resultOf(count++));
    await sleep(REST);
  }
  assert.equal(count, EVENTS);
}

async function measure(name, url) {
  const probe = `--import=data:text/javascript,${encodeURIComponent(PROBE)}`;
  const argv = [probe, bin, url, '--quiet', '-q', 'subscription { tick { id text } }'];
  const child = spawn(process.execPath, argv, { stdio: ['ignore', 'pipe', 'inherit', 'pipe'] });
  const [reports, [code]] = await Promise.all([text(child.stdio[3]), once(child, 'close'), readSlowly(child.stdout)]);
  assert.equal(code, 0);

  const peaks = reports
    .trim()
    .split(' ')
    .map((kilobytes) => Math.round((kilobytes * 1024) / 1e6));
  const [halfway, peak] = [peaks[peaks.length >> 1], peaks.at(-1)];
  const outcome = peak <= TARGET_MB ? 'met' : 'MISSED';
  console.log(`  ${name.padEnd(14)}${halfway} MB halfway, ${peak} MB at the end; target ${TARGET_MB} MB ${outcome}`);
}

await once(server.listen(0, '127.0.0.1'), 'listening');
const host = `127.0.0.1:${server.address().port}`;
console.log(`Peak resident memory of rxgql, with ${EVENTS.toLocaleString('en')} events into a slow pipe`);
await measure('multipart', `http://${host}/multipart`);
await measure('event stream', `http://${host}/event-stream`);
await measure('WebSocket', `ws://${host}`);
server.close();
