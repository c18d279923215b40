// What is particular to Rails. scenarios.spec.ts runs the scenario table against it.
import { createClient, retryWithBackoff, withTokenRefresh } from 'rxgql';
import { actionCableTransport } from 'rxgql/actioncable';
import { rxgql } from '../cli/support.js';
import { spawnServer } from '../servers/spawn.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const HELLO = [{ data: { hello: 'world' } }];
const HELD = 'subscription { count(to: 1, hold: true) }';

let server;
beforeAll(async () => (server = await spawnServer('rails/server.rb')));
afterAll(() => server.close());

const connect = (options = {}, middleware = []) =>
  createClient({ transport: own(actionCableTransport({ url: server.url, ...options })), middleware });

it('answers 50 operations that start together', async () => {
  const { query$ } = connect();
  const all = await Promise.all(Array.from({ length: 50 }, () => collect(query$('{ hello }'))));
  expect(all.map(({ values }) => values)).toEqual(Array(50).fill(HELLO));
});

it('gives the confirmation as onStart, and not as an event', async () => {
  const log = [];
  const counts$ = connect().subscribe$('subscription { count(to: 1) }', { onStart: () => log.push('start') });
  await counts$.forEach(({ data }) => log.push(data));
  expect(log).toEqual(['start', { count: 1 }]);
});

it.each([false, true])('ends a rejected subscription, with endless %s', async (endless) => {
  const onStart = jest.fn();
  const seen = await collect(connect().subscribe$('subscription { denied }', { onStart, endless }));
  expect(seen).toMatchObject({ values: [{ errors: [{ message: 'not allowed' }] }], completed: true });
  expect(onStart).not.toHaveBeenCalled();
});

it('leaves nothing running after subscriptions that are cancelled at each stage', async () => {
  const { subscribe$, query$ } = connect({ closeDelay: Infinity });
  await collect(query$('{ hello }'));
  for (let wait = 0; wait < 20; wait++) {
    const subscription = subscribe$(HELD).subscribe();
    await new Promise((resolve) => setTimeout(resolve, wait / 2));
    subscription.unsubscribe();
  }
  const running = async () => (await collect(query$('{ running }'))).values[0].data.running;
  await until(async () => (await running()) === 0);
  expect(await running()).toBe(0);
});

it('times out at an exception, and does not repeat a mutation that had one', async () => {
  const { query$, mutate$ } = connect({ ackTimeout: 1500 });
  const [query, mutation] = await Promise.all([
    collect(query$('{ crash }')),
    collect(mutate$('mutation { crash }').pipe(retryWithBackoff())),
  ]);
  expect(query.error).toMatchObject({ name: 'TransportTimeoutError', retryable: true });
  expect(mutation.error).toMatchObject({ name: 'TransportTimeoutError', retryable: false, mayHaveRun: true });
  expect((await collect(query$('{ mutations }'))).values).toEqual([{ data: { mutations: 1 } }]);
});

it.each([
  [{ channel: 'NopeChannel', ackTimeout: 1500 }, /no channel NopeChannel/, { retryable: true }],
  [{ channel: 'ClosedChannel' }, /rejected the channel/, { retryable: false, needsCredentials: true }],
  [{ headers: { origin: 'https://elsewhere.example' } }, /404.*Origin/, { retryable: false }],
  [{ headers: { origin: null } }, /404.*Origin/, { retryable: false }],
])('explains the failure with %j, in which no mutation ran', async (options, message, facts) => {
  const { error } = await collect(connect(options).mutate$('mutation { echo(text: "a") }'));
  expect(error).toMatchObject({ message: expect.stringMatching(message), ...facts });
  expect(error.mayHaveRun).toBeUndefined();
});

it('renews a token that the connection refuses', async () => {
  let token = 'bad';
  const { query$ } = connect({ url: () => `${server.url}?token=${token}` }, [withTokenRefresh(() => (token = 'good'))]);
  expect((await collect(query$('{ hello }'))).values).toEqual(HELLO);
});

it('is spoken by the command', async () => {
  const argv = [server.url, '-t', 'actioncable', '--quiet'];
  const stdout = '{"data":{"count":1}}\n{"data":{"count":2}}\n';
  expect(await rxgql(argv, 'subscription { count(to: 2) }')).toEqual({ code: 0, stdout, stderr: '' });
  expect((await rxgql(['schema', ...argv])).stdout).toContain('denied: Int');
});

it("outlives the cable's restart under retry", async () => {
  const { subscribe$, mutate$ } = connect();
  const onRetry = jest.fn();
  const seen = observe(subscribe$(HELD).pipe(retryWithBackoff({ initialDelay: 200, onRetry })));
  own({ close: seen.unsubscribe });
  await until(() => seen.values.length === 1);
  await collect(mutate$('mutation { restartCable }'));
  await until(() => seen.values.length === 2);
  expect(onRetry.mock.calls[0][0].message).toContain('server_restart');
});
