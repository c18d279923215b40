// The memory of a worker that takes 1 ms for each event of a fast stream, with and without `pause$`. Each worker has a
// process of its own, and so has the server.
import assert from 'node:assert/strict';
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { BehaviorSubject, concatMap, takeUntil, tap, timer } from 'rxjs';
import { SUBSCRIPTION, tickOf } from './in-memory.mjs';
import { drain, load } from './measure.mjs';

const DURATION = 8000;
/** The length of the worker's queue at which it asks for a pause. */
const BACKLOG = 100;
const WORKERS = ['without pause$', 'with pause$'];

function* endlessEvents() {
  for (let id = 1; ; id += 100) {
    const ticks = Array.from({ length: 100 }, (_, index) => tickOf(id + index));
    yield ticks.map((tick) => `event: next\ndata: ${JSON.stringify(tick)}\n\n`).join('');
  }
}

function serve() {
  const server = createServer((_, response) => {
    Readable.from(endlessEvents()).pipe(response.writeHead(200, { 'content-type': 'text/event-stream' }));
  });
  server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}/`));
  process.on('disconnect', () => process.exit());
}

async function work(name, url) {
  const { createClient, httpTransport } = await load();
  const { subscribe$ } = createClient({ transport: httpTransport({ url }) });
  const pause$ = new BehaviorSubject(false);
  let [received, handled] = [0, 0];
  const updatePause = () => pause$.next(received - handled >= BACKLOG);

  const work$ = subscribe$(SUBSCRIPTION, name === 'with pause$' ? { pause$ } : {}).pipe(
    tap(() => {
      received++;
      updatePause();
    }),
    concatMap(async ({ data }) => {
      await sleep(1);
      assert.equal(data.tick.id, ++handled);
      updatePause();
    }),
    takeUntil(timer(DURATION)),
  );
  await drain(work$);
  const peak = (process.resourceUsage().maxRSS / 1024).toFixed(0);
  console.log(`  ${name.padEnd(16)}${peak.padStart(5)} MiB; ${handled} events handled, ${received - handled} waiting`);
}

async function compare() {
  const server = fork(import.meta.filename, ['server']);
  try {
    const [url] = await once(server, 'message');
    console.log(`Peak resident memory of a worker that takes 1 ms an event, within ${DURATION / 1000} s`);
    for (const name of WORKERS) execFileSync(process.execPath, [import.meta.filename, name, url], { stdio: 'inherit' });
  } finally {
    server.disconnect();
  }
}

const [role, url] = process.argv.slice(2);
if (role === 'server') serve();
else if (role) await work(role, url);
else await compare();
