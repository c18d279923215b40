import { createClient, retryWithBackoff } from 'rxgql';
import { apiKeyAuth, appSyncTransport, iamAuth, tokenAuth } from 'rxgql/appsync';
import { startRelay } from '../servers/relay.js';
import { spawnServer } from '../servers/spawn.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const POSTED = 'subscription { posted { text } }';
const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
const jwt = `${part({ alg: 'none' })}.${part({ iss: 'https://cognito-idp.invalid/pool', sub: 'someone' })}.made-up`;

let server;
beforeAll(async () => (server = await spawnServer('appsync/server.mjs')), 60_000);
afterAll(() => server.close());

const held = async () => Number(await (await fetch(new URL('/subscriptions', server.url))).text());

/** The simulator reads credentials from the query string alone. */
function setUp(options = {}) {
  const defaults = { url: server.url, auth: apiKeyAuth('da2-made-up'), authIn: 'query', closeDelay: Infinity } as const;
  const client = createClient({ transport: own(appSyncTransport({ ...defaults, ...options })) });
  const post = (text: string) =>
    collect(client.mutate$('mutation ($text: String) { post(text: $text) { text } }', { variables: { text } }));
  return { ...client, post };
}

it.each([
  ['an API key', apiKeyAuth('da2-made-up')],
  ['a Cognito token', tokenAuth(async () => jwt)],
  [
    'IAM',
    iamAuth({ region: 'eu-west-1', credentials: async () => ({ accessKeyId: 'MADEUP', secretAccessKey: 'made-up' }) }),
  ],
])('runs all three kinds of operation with %s', async (_, auth) => {
  const { query$, subscribe$, post } = setUp({ auth });
  expect((await collect(query$('{ echo(text: "hi") { text } }'))).values).toMatchObject([
    { data: { echo: { text: 'hi' } } },
  ]);
  const seen = observe(subscribe$(POSTED, { onStart: () => void post('héllo') }));
  await until(() => seen.values.length || seen.error);
  expect(seen).toMatchObject({ values: [{ data: { posted: { text: 'héllo' } } }], error: undefined });
  expect(await held()).toBe(1);
  seen.unsubscribe();
  await until(async () => (await held()) === 0);
});

it('leaks no subscription whose subscriber left before start_ack', async () => {
  const { subscribe$ } = setUp();
  const onStart = jest.fn();
  observe(subscribe$(POSTED, { onStart }));
  await until(() => onStart.mock.calls.length === 1);
  const early = observe(subscribe$(POSTED, { onStart }));
  await Promise.resolve();
  early.unsubscribe();
  observe(subscribe$(POSTED, { onStart }));
  await until(() => onStart.mock.calls.length === 2);
  await until(async () => (await held()) === 2);
});

it('emits a rejected subscription as a value', async () => {
  const { values, completed } = await collect(setUp().subscribe$('subscription { nope }'));
  expect(values[0].errors[0].message).toContain('nope');
  expect(completed).toBe(true);
});

it('does not retry a wrong key', async () => {
  const { subscribe$, post } = setUp({ auth: apiKeyAuth('da2-wrong') });
  expect((await post('a')).error).toMatchObject({ status: 401, retryable: false });
  expect((await collect(subscribe$(POSTED))).error).toMatchObject({ closeCode: 1002, retryable: false });
});

it('comes back after a cut', async () => {
  const relay = own(await startRelay(server.url));
  const { subscribe$, post } = setUp({ realtimeUrl: `${relay.url.replace('http', 'ws')}/realtime` });
  const seen = observe(
    subscribe$(POSTED, { onStart: () => void post('a') }).pipe(retryWithBackoff({ initialDelay: 1 })),
  );
  await until(() => seen.values.length === 1);
  relay.cut();
  await until(() => seen.values.length === 2);
  expect(relay.stats.connections).toBe(2);
});
