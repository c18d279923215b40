// Holds each transport, alone and under each middleware, to maxRetries, to the order of mutations and to onStart.
import { subjects } from './subjects.js';
import { createServer } from 'node:net';
import { createClient, retryWithBackoff, withPersistedQueries, withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { withScalars, withValidation } from 'rxgql/schema';
import { defer, map, Subject, tap, timer } from 'rxjs';
import { listen } from '../servers/listen.js';
import { createSchema } from '../servers/schema.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';
const lateSchema$ = timer(5).pipe(map(() => createSchema().schema));

const stacks: [string, () => unknown[]][] = [
  ['alone', () => []],
  ['withSharing', () => [withSharing()]],
  ['withPersistedQueries', () => [withPersistedQueries()]],
  ['withTokenRefresh', () => [withTokenRefresh(() => undefined)]],
  ['withValidation and withScalars', () => [withValidation(lateSchema$), withScalars(lateSchema$, {})]],
];

/** Takes each connection, says nothing for longer than `resetAfter`, and drops it. */
const startStalling = () =>
  listen(createServer((socket) => setTimeout(() => socket.on('error', () => undefined).destroy(), 25)));

describe.each(subjects)('$name', ({ start, connect, isLocal, keepsOrder }) => {
  async function setUp() {
    const server = own(await start());
    own({ close: () => server.dispose?.() });
    return server;
  }

  describe.each(stacks)('%s', (_, stack) => {
    it('passes mutations on in the order in which they were made', async () => {
      const transport = connect(await setUp());
      const sent = new Set();
      const recording = (request) => defer(() => (sent.add(request.operationName), transport(request)));
      const { mutate$ } = createClient({ transport: recording, middleware: [withRetry(), ...stack()] });
      const run = async (name) => (await collect(mutate$(`mutation ${name} { add }`))).values[0].data.add;

      // Whatever is remembered of a document must not let it overtake a new one.
      await run('Known');
      sent.clear();
      const counts = await Promise.all(['First', 'Known', 'Last'].map(run));
      expect([...sent]).toEqual(['First', 'Known', 'Last']);
      expect(keepsOrder ? counts : counts.sort()).toEqual([2, 3, 4]);
    });

    if (isLocal) return;

    it('gives up after maxRetries, and calls no onStart, when no attempt gets going', async () => {
      const server = await setUp();
      const { port } = own(await startStalling());
      const redirect = (url) => url?.replace(/:\d+/, `:${port}`);
      const transport = connect({ ...server, url: redirect(server['url']), httpUrl: redirect(server['httpUrl']) });
      const [onStart, onRetry] = [jest.fn(), jest.fn()];
      const retry = retryWithBackoff({ initialDelay: 1, resetAfter: 10, maxRetries: 1, onRetry });
      const { subscribe$ } = createClient({ transport, middleware: stack() });
      expect((await collect(subscribe$(HELD, { onStart }).pipe(retry))).error).toMatchObject({ retryable: true });
      expect([onRetry.mock.calls.length, onStart.mock.calls.length]).toEqual([1, 0]);
    });

    it('gives up after maxRetries on a query that is accepted and never answered', async () => {
      const server = await setUp();
      const onRetry = jest.fn();
      const retry = withRetry({ initialDelay: 1, resetAfter: 0.1, maxRetries: 1, onRetry });
      const seen = observe(
        createClient({ transport: connect(server), middleware: [retry, ...stack()] }).query$('{ stall }'),
      );
      for (const attempt of [1, 2]) {
        await until(() => server.stats.stalled === attempt);
        server.cut();
      }
      await seen.done;
      expect(seen.error).toMatchObject({ retryable: true });
      expect(onRetry).toHaveBeenCalledTimes(1);
    });

    it('tells a subscriber that it has started only while it is live', async () => {
      const server = await setUp();
      const wake$ = new Subject<void>();
      const onRetry = jest.fn();
      const middleware = [...stack(), withRetry({ initialDelay: 60_000, wake$, onRetry })];
      const { subscribe$ } = createClient({ transport: connect(server), middleware });
      const [early, late] = [[], []];
      const watch = (log) =>
        observe(subscribe$(HELD, { onStart: () => log.push('start') }).pipe(tap(() => log.push('event'))));

      const first = watch(early);
      own({ close: first.unsubscribe });
      await until(() => early.includes('event'));
      server.cut();
      await until(() => onRetry.mock.calls.length);
      const second = watch(late);
      own({ close: second.unsubscribe });
      expect(late).toEqual([]);
      wake$.next();
      await until(() => first.values.length === 2 && second.values.length);
      expect([early, late]).toEqual([
        ['start', 'event', 'start', 'event'],
        ['start', 'event'],
      ]);
    });
  });
});
