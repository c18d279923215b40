import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { createClient, retryWithBackoff, TransportError, UserChangedError } from 'rxgql';
import { BehaviorSubject, Subject as Signal, take, takeUntil } from 'rxjs';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';
import { subjects } from './subjects.js';

const own = closingAfterEach();
const HELD = 'subscription { tick(upTo: 2, hold: true) { id } }';
const TICKS = [1, 2].map((id) => ({ data: { tick: { id } } }));

/** The timers that would keep the process alive. */
const timers = async () => {
  await turn();
  return process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length;
};

describe.each(subjects)('$name', ({ start, connect, isLocal, neverCompletes }) => {
  async function setUp(options = {}) {
    const server = own(await start());
    own({ close: () => server.dispose?.() });
    const before = await timers();
    const client = createClient({ transport: connect(server), ...options });
    // Idle HTTP connections belong to the platform's pool, so only WebSockets are counted.
    const webSockets = () => server['wss']?.clients.size ?? 0;
    const isQuiet = async () => !server.stats.running && !webSockets() && (await timers()) <= before;
    return { server, stats: server.stats, ...client, expectNoLeak: () => until(isQuiet, 4500) };
  }

  it('is cold', async () => {
    const { server, stats, subscribe$, mutate$, expectNoLeak } = await setUp();
    const [, add$] = [subscribe$(HELD), mutate$('mutation { add }')];
    await sleep(30);
    expect(server.sockets?.size ?? 0).toBe(0);
    expect(await collect(add$)).toEqual({ values: [{ data: { add: 1 } }], completed: true });
    expect(stats).toEqual({ running: 0, started: 0, mutations: 1 });
    await expectNoLeak();
  });

  it('runs one operation for each subscriber', async () => {
    const { stats, subscribe$, mutate$, expectNoLeak } = await setUp();
    const onStart = jest.fn();
    const [held$, add$] = [subscribe$(HELD, { onStart }), mutate$('mutation { add }', { onStart })];
    const [first, second] = [observe(held$), observe(held$)];
    await Promise.all([collect(add$), collect(add$)]);
    await until(() => first.values.length + second.values.length === 4);
    expect([first.values, second.values]).toEqual([TICKS, TICKS]);
    expect(stats).toEqual({ running: 2, started: 2, mutations: 2 });
    expect(onStart).toHaveBeenCalledTimes(4);
    first.unsubscribe();
    await until(() => stats.running === 1);
    expect(second).toMatchObject({ completed: false, error: undefined });
    second.unsubscribe();
    await expectNoLeak();
  });

  it('cancels at any stage', async () => {
    const { subscribe$, query$, expectNoLeak } = await setUp();
    const stages = [0, 1, 2, 3, 5, 8, 13, 21, 34].map((turns) => async () => {
      const subscription = subscribe$(HELD).subscribe();
      for (let i = 0; i < turns; i++) await turn();
      subscription.unsubscribe();
    });
    const started$ = new Signal<void>();
    const atStart = () => collect(subscribe$(HELD, { onStart: () => started$.next() }).pipe(takeUntil(started$)));
    const atFirstEvent = () => collect(subscribe$(HELD).pipe(take(1)));
    for (const stage of [...stages, atStart, atFirstEvent]) {
      await stage();
      await expectNoLeak();
    }
    expect((await collect(query$('{ hello }'))).values).toEqual([{ data: { hello: 'Hello, world' } }]);
    await expectNoLeak();
  });

  it('cancels on a connection that others keep open', async () => {
    const { stats, subscribe$, expectNoLeak } = await setUp();
    const keeper = observe(subscribe$(HELD));
    await until(() => keeper.values.length);
    for (const wait of [() => undefined, () => Promise.resolve(), turn, () => sleep(5)]) {
      const subscription = subscribe$(HELD).subscribe();
      await wait();
      subscription.unsubscribe();
    }
    await collect(subscribe$(HELD).pipe(take(1)));
    await until(() => stats.running === 1);
    keeper.unsubscribe();
    await expectNoLeak();
  });

  it.each(['{ nope }', 'mutation { nope }', 'subscription { nope }'])(
    'emits the rejection of %s, and completes',
    async (document) => {
      const { query$, expectNoLeak } = await setUp();
      expect(await collect(query$(document))).toEqual({
        values: [{ errors: [expect.objectContaining({ message: expect.stringContaining('nope') })] }],
        completed: true,
      });
      await expectNoLeak();
    },
  );

  it('emits data and errors together', async () => {
    const { values } = await collect((await setUp()).query$('{ hello fail }'));
    expect(values).toMatchObject([{ data: { hello: 'Hello, world', fail: null }, errors: [{ path: ['fail'] }] }]);
  });

  if (!neverCompletes) {
    it('completes when the server says so', async () => {
      const { subscribe$, expectNoLeak } = await setUp();
      expect(await collect(subscribe$('subscription { tick(upTo: 2) { id } }'))).toEqual({
        values: TICKS,
        completed: true,
      });
      await expectNoLeak();
    });
  }

  it("ends one user's operations when they sign out, and serves the next user", async () => {
    const user$ = new BehaviorSubject('ada');
    const { server, stats, subscribe$, mutate$, expectNoLeak } = await setUp({ user$ });
    const connections = () => [...(server['wss']?.clients ?? [])];
    const adas = observe(subscribe$(HELD));
    await until(() => adas.values.length === 2);
    const sent = observe(mutate$('mutation { add(ms: 60) }'));
    await until(() => stats.mutations);
    const adasSockets = connections();

    user$.next(null);
    await Promise.all([adas.done, sent.done]);
    expect(adas.error).toBeInstanceOf(UserChangedError);
    expect(sent).toMatchObject({ values: [{ data: { add: 1 } }], completed: true });
    await until(() => stats.running === 0);

    user$.next('ben');
    const bens = observe(subscribe$(HELD));
    await until(() => bens.values.length === 2);
    await until(() => connections().every((socket) => !adasSockets.includes(socket)));
    expect([adas.values, bens.error, stats.started]).toEqual([TICKS, undefined, 2]);
    bens.unsubscribe();
    await expectNoLeak();
  });

  if (isLocal) return;

  it('fails on a drop with a retryable error, and does not retry by itself', async () => {
    const { server, stats, subscribe$, expectNoLeak } = await setUp();
    const seen = observe(subscribe$(HELD));
    await until(() => seen.values.length === 2);
    server.cut();
    await seen.done;
    expect(seen.error).toBeInstanceOf(TransportError);
    expect(seen).toMatchObject({ values: TICKS, error: { name: 'TransportConnectionError', retryable: true } });
    await expectNoLeak();
    expect(stats.started).toBe(1);
  });

  it('does not retry a mutation that was sent', async () => {
    const { server, stats, mutate$ } = await setUp();
    const seen = observe(mutate$('mutation { add(ms: 2000) }').pipe(retryWithBackoff({ initialDelay: 1 })));
    await until(() => stats.mutations);
    server.cut();
    await seen.done;
    expect(seen.error).toMatchObject({ name: 'TransportConnectionError', retryable: false });
    expect(stats.mutations).toBe(1);
  });

  it('may retry a mutation that never reached the server', async () => {
    const { server, mutate$, expectNoLeak } = await setUp();
    await server.close();
    const { error } = await collect(mutate$('mutation { add }'));
    expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
    await expectNoLeak();
  });
});
