import { setTimeout as sleep } from 'node:timers/promises';
import { createClient, retryWithBackoff, toData, webSocketTransport } from 'rxgql';
import { firstValueFrom } from 'rxjs';
import { startRelay } from '../servers/relay.js';
import { spawnServer } from '../servers/spawn.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const HELD = 'subscription { count(to: 1, hold: true) }';

describe.each([
  ['graphql-ws', undefined, 'graphql-transport-ws', /4403: Forbidden/],
  ['subscriptions-transport-ws', undefined, 'graphql-ws', /token expired/],
  ['mercurius', undefined, 'graphql-transport-ws', /Forbidden/],
  ['mercurius', ['graphql-ws'], 'graphql-ws', /Forbidden/],
])('%s, offered %j', (name, subprotocols, subprotocol, refusal) => {
  let server;
  beforeAll(async () => (server = await spawnServer('common/ws-server.mjs', name)));
  afterAll(() => server.close());

  async function setUp(options = {}) {
    const relay = own(await startRelay(server.url));
    const transport = own(webSocketTransport({ url: relay.url, subprotocols, ...options }));
    const direct = createClient({ transport: own(webSocketTransport({ url: server.url })) });
    const ask = async (field) => (await firstValueFrom(direct.query$(`{ ${field} }`))).data[field];
    return { relay, transport, ask, ...createClient({ transport }) };
  }

  it('runs all three kinds of operation on one socket', async () => {
    const { query$, transport, relay } = await setUp({ closeDelay: Infinity });
    const run = async (document) => (await collect(query$(document).pipe(toData()))).values;
    expect(await run('{ hello }')).toEqual([{ hello: 'world' }]);
    expect(await run('mutation { add }')).toEqual([{ add: expect.any(Number) }]);
    expect(await run('subscription { count(to: 2) }')).toEqual([{ count: 1 }, { count: 2 }]);
    expect(await firstValueFrom(transport.state$)).toMatchObject({ status: 'connected', subprotocol });
    await until(() => relay.open() === 1);
  });

  it.each([
    ['{ nope }', /nope|validation error/],
    ['subscription { nope }', /nope/],
    ['subscription { boom }', /source failed/],
  ])('emits the errors of %s and completes', async (document, message) => {
    const { values, completed } = await collect((await setUp()).subscribe$(document));
    expect(values.at(-1).errors[0].message).toMatch(message);
    expect(completed).toBe(true);
  });

  it('stops a subscription on the server', async () => {
    const { subscribe$, ask } = await setUp({ closeDelay: Infinity });
    const seen = observe(subscribe$(HELD));
    await until(() => seen.values.length);
    expect(await ask('running')).toBe(1);
    seen.unsubscribe();
    await until(async () => (await ask('running')) === 0);
  });

  it('keeps the reason for a refusal', async () => {
    const { error } = await collect((await setUp({ connectionParams: { token: 'bad' } })).query$('{ hello }'));
    expect(error).toMatchObject({ name: 'TransportServerError', message: expect.stringMatching(refusal) });
  });

  it('does not send a mutation again when its reply is lost', async () => {
    const { mutate$, relay, ask } = await setUp();
    const before = await ask('mutations');
    const seen = observe(mutate$('mutation { add(ms: 5000) }').pipe(retryWithBackoff({ initialDelay: 1 })));
    await until(async () => (await ask('mutations')) > before);
    relay.cut();
    await seen.done;
    expect(seen.error.message).toContain('the mutation may have run');
    expect(await ask('mutations')).toBe(before + 1);
  });

  it.each([
    ['cut', 'TransportConnectionError'],
    ['freeze', 'TransportTimeoutError'],
  ])('comes back after a %s', async (fault, errorName) => {
    const deadline =
      subprotocol === 'graphql-ws' ? { keepAliveTimeout: 1000 } : { pingInterval: 50, pongTimeout: 1000 };
    const { subscribe$, relay } = await setUp(fault === 'freeze' ? deadline : {});
    const errors = [];
    const seen = observe(
      subscribe$(HELD).pipe(retryWithBackoff({ initialDelay: 1, onRetry: (error) => errors.push(error) })),
    );
    await until(() => seen.values.length === 1);
    relay[fault]();
    await until(() => seen.values.length === 2);
    expect(errors[0].name).toBe(errorName);
  });
});

it.each([
  ['graphql-ws', 'graphql-ws'],
  ['subscriptions-transport-ws', 'graphql-transport-ws'],
] as const)('explains that the %s server does not speak %s', async (name, pinned) => {
  const { url } = own(await spawnServer('common/ws-server.mjs', name));
  const transport = own(webSocketTransport({ url, subprotocols: [pinned] }));
  const { error } = await collect(createClient({ transport }).query$('{ hello }'));
  expect(error.retryable).toBe(false);
  expect(error.message).toContain(`the client offered the subprotocol ${pinned}`);
});

it('1,000 subscriptions meet a 5 s outage with at most 15 connection attempts, and all come back', async () => {
  const relay = own(await startRelay(own(await spawnServer('common/ws-server.mjs', 'graphql-ws')).url));
  const { subscribe$ } = createClient({ transport: own(webSocketTransport({ url: relay.url })) });
  const all = Array.from({ length: 1000 }, () => observe(subscribe$(HELD).pipe(retryWithBackoff({ maxDelay: 2000 }))));
  await until(() => all.every(({ values }) => values.length === 1));
  relay.refuse();
  relay.cut();
  await sleep(5000);
  relay.refuse(false);
  await until(() => all.every(({ values }) => values.length === 2));
  expect(relay.stats.connections - 1).toBeLessThanOrEqual(15);
}, 60_000);
