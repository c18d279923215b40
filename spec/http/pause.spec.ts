import { once } from 'node:events';
import { createServer } from 'node:http';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { createClient, httpBatchTransport, httpTransport, sseTransport } from 'rxgql';
import { withPersistedQueries, withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { BehaviorSubject, map, Subject } from 'rxjs';
import { listen } from '../servers/listen.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const PADDING = 'x'.repeat(16_000);
const EVENTS = 'subscription { n }';

/** Sends numbered events as fast as TCP takes them. `blockedAt` is set while it takes none. */
async function startFirehose(count: number) {
  const stats = { sent: 0, blockedAt: undefined };
  const server = createServer(async (_, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for (let n = 0; n < count && !response.destroyed; n++, stats.sent++) {
      if (response.write(`data: {"data":{"n":${n},"padding":"${PADDING}"}}\n\n`)) continue;
      stats.blockedAt = Date.now();
      await once(response, 'drain');
      stats.blockedAt = undefined;
    }
    response.end('event: complete\n\n');
  });
  return { ...(await listen(server)), stats };
}

const numbers = map(({ data }) => data.n);
const upTo = (count: number) => [...Array(count).keys()];

it.each([httpTransport, sseTransport, httpBatchTransport])(
  '%p holds the server back during a pause, through all middleware, and loses nothing',
  async (transport) => {
    const { url, stats } = await using(startFirehose(3000));
    const middleware = [withRetry(), withTokenRefresh(() => undefined), withSharing(), withPersistedQueries()];
    const { subscribe$ } = createClient({ transport: transport({ url }), middleware });
    const pause$ = new BehaviorSubject(true);
    const seen = observe(subscribe$(EVENTS, { pause$ }).pipe(numbers));
    using({ close: seen.unsubscribe });

    await until(() => Date.now() - stats.blockedAt > 200);
    expect(seen.values).toEqual([]);
    expect(stats.sent).toBeLessThan(1500);
    pause$.next(false);
    await seen.done;
    expect(seen).toMatchObject({ values: upTo(3000), completed: true });
    expect(pause$.observed).toBe(false);
  },
);

it('delivers the end of a stream that the server finished during the pause', async () => {
  const server = await using(startFirehose(8));
  const pause$ = new BehaviorSubject(true);
  const seen = observe(
    createClient({ transport: httpTransport(server) })
      .subscribe$(EVENTS, { pause$ })
      .pipe(numbers),
  );
  await until(() => server.stats.sent === 8);
  await sleep(50);
  pause$.next(false);
  await seen.done;
  expect(seen).toMatchObject({ values: upTo(8), completed: true });
});

it('pauses a shared subscription for no one else', async () => {
  const { subscribe$ } = createClient({
    transport: httpTransport(await using(startFirehose(50))),
    middleware: [withSharing()],
  });
  const paused = observe(subscribe$(EVENTS, { pause$: new BehaviorSubject(true) }));
  expect((await collect(subscribe$(EVENTS).pipe(numbers))).values).toEqual(upTo(50));
  expect(paused.values).toEqual([]);
  paused.unsubscribe();
});

it('ends the operation with an error of pause$', async () => {
  const pause$ = new Subject<boolean>();
  const seen = observe(
    createClient({ transport: httpTransport(await using(startFirehose(50))) }).subscribe$(EVENTS, { pause$ }),
  );
  const thrown = new Error('a bug');
  pause$.error(thrown);
  expect(seen.error).toBe(thrown);
});

it('starts no read during a pause, and holds the chunk of one that was already waiting', async () => {
  const reads = [];
  const reader = { read: () => new Promise((resolve) => reads.push(resolve)), cancel: async () => undefined };
  const headers = new Headers({ 'content-type': 'text/event-stream' });
  const fetch = async () => ({ status: 200, headers, body: { getReader: () => reader } });
  const pause$ = new BehaviorSubject(true);
  const { subscribe$ } = createClient({ transport: httpTransport({ url: '/', fetch }) });
  const seen = observe(subscribe$(EVENTS, { pause$ }).pipe(numbers));
  using({ close: seen.unsubscribe });

  await turn();
  expect(reads).toHaveLength(0);
  pause$.next(false);
  await turn();
  pause$.next(true);
  reads[0]({ value: new TextEncoder().encode('data: {"data":{"n":1}}\n\n') });
  await turn();
  expect(seen.values).toEqual([]);
  pause$.next(false);
  await turn();
  expect(seen.values).toEqual([1]);
});
