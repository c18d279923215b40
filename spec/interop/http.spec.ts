import { createClient, httpBatchTransport, httpTransport, sseTransport, withPersistedQueries } from 'rxgql';
import { startRouter } from '../servers/router.js';
import { spawnServer } from '../servers/spawn.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';
import { runScript } from '../support/run-script.js';

const using = closingAfterEach();
const servers = {};
const hello = { values: [{ data: { hello: 'world' } }], completed: true };
const counts = (...all) => all.map((count) => ({ data: { count } }));

beforeAll(async () => {
  for (const name of ['yoga', 'graphql-sse', 'mercurius'])
    servers[name] = await spawnServer('common/http-server.mjs', name);
  servers.apollo = await spawnServer('apollo/server.mjs');
  servers.subgraph = await spawnServer('common/ws-server.mjs', 'graphql-ws');
  servers.grafbase = await spawnServer('common/grafbase.mjs', servers.subgraph.url);
}, 120_000);
afterAll(() => Promise.all(Object.values(servers).map((server) => server.close())));

/** A client, and the status and media type of each response that it got. */
function connect(name, transport = httpTransport, options = {}, middleware = []) {
  const responses = [];
  const onResponse = ({ status, headers }) => responses.push(`${status} ${headers.get('content-type').split(';')[0]}`);
  return {
    responses,
    ...createClient({ transport: transport({ url: servers[name].url, onResponse, ...options }), middleware }),
  };
}

describe.each([
  ['grafbase', httpTransport, 'multipart/mixed'],
  ['grafbase', sseTransport, 'text/event-stream'],
  ['yoga', httpTransport, 'text/event-stream'],
  ['yoga', sseTransport, 'text/event-stream'],
  ['graphql-sse', sseTransport, 'text/event-stream'],
])('a subscription to %s through %p', (name, transport, type) => {
  it(`streams as ${type}, and completes`, async () => {
    const { subscribe$, responses } = connect(name, transport);
    expect(await collect(subscribe$('subscription { count(to: 3) }'))).toEqual({
      values: counts(1, 2, 3),
      completed: true,
    });
    expect(responses).toEqual([`200 ${type}`]);
  });

  it('delivers the last event while the stream is quiet', async () => {
    const seen = observe(connect(name, transport).subscribe$('subscription { count(to: 2, hold: true) }'));
    await until(() => seen.values.length === 2, 4000);
    expect(seen).toMatchObject({ values: counts(1, 2), completed: false, error: undefined });
    seen.unsubscribe();
  });

  it('is rejected with a value', async () => {
    const outcome = await collect(connect(name, transport).subscribe$('subscription { tock }'));
    expect(outcome).toMatchObject({
      values: [{ errors: [{ message: expect.stringContaining('tock') }] }],
      completed: true,
    });
  });
});

it('runs a query over graphql-sse, and calls its abandoned stream broken', async () => {
  const { query$ } = connect('graphql-sse', sseTransport);
  expect(await collect(query$('{ hello }'))).toEqual(hello);
  expect(await collect(query$('subscription { boom }'))).toMatchObject({
    values: [{ data: { boom: 1 } }],
    error: { name: 'TransportConnectionError' },
  });
});

it('explains that Apollo Server has no subscriptions over HTTP', async () => {
  const { error } = await collect(connect('apollo').subscribe$('subscription { count(to: 1) }'));
  expect(error.message).toContain('no subscriptions over HTTP');
});

describe.each(['yoga', 'apollo', 'mercurius'])('%s', (name) => {
  it.each([false, true])('answers a query, and rejects one with a value; useGet: %s', async (useGet) => {
    const { query$ } = connect(name, httpTransport, { useGet });
    expect(await collect(query$('{ hello }'))).toEqual(hello);
    expect(await collect(query$('{ tock }'))).toMatchObject({ values: [{ errors: [{}] }], completed: true });
  });

  it('answers a batch in one response, a rejected entry included', async () => {
    const { query$, responses } = connect(name, httpBatchTransport);
    const [good, bad] = await Promise.all([collect(query$('{ hello }')), collect(query$('{ tock }'))]);
    expect(good).toEqual(hello);
    expect(bad.values[0].errors[0].message).toContain('tock');
    expect(responses).toHaveLength(1);
  });

  it.each([
    ['POST', httpTransport, {}],
    ['GET', httpTransport, { useGet: true }],
    ['a batch', httpBatchTransport, {}],
  ])('learns a persisted query by %s, and then needs only its hash', async (how, transport, options) => {
    const { query$, responses } = connect(name, transport, options, [withPersistedQueries()]);
    expect(await collect(query$(`{ hello } # ${how}`))).toEqual(hello);
    expect(responses).toHaveLength(2);
    expect(await collect(query$(`{ hello } # ${how}`))).toEqual(hello);
    expect(responses).toHaveLength(3);
  });
});

it('stops hashing for an Apollo Server without persisted queries', async () => {
  const { url } = await using(spawnServer('apollo/server.mjs', '--no-apq'));
  const { query$, responses } = connect('apollo', httpTransport, { url }, [withPersistedQueries()]);
  expect([await collect(query$('{ hello }')), await collect(query$('{ hello }'))]).toEqual([hello, hello]);
  expect(responses).toHaveLength(3);
});

it.each([
  ['yoga', httpTransport, {}],
  ['yoga', sseTransport, {}],
  ['apollo', httpTransport, {}],
  ['apollo', httpTransport, { headers: { accept: 'multipart/mixed;deferSpec=20220824' } }],
])('merges @defer and @stream from %s through %p with %j', async (name, transport, options) => {
  const { query$ } = connect(name, transport, options);
  const { values, completed } = await collect(query$('{ hello list @stream(initialCount: 1) ... @defer { slow } }'));
  expect(values[0]).toEqual({ data: { hello: 'world', list: [1] }, hasNext: true });
  expect(values.at(-1)).toEqual({ data: { hello: 'world', list: [1, 2, 3], slow: 'late' }, hasNext: false });
  expect(completed).toBe(true);
});

describe('an upload', () => {
  const query = 'mutation ($files: [Upload!]!) { upload(files: $files) }';
  const variables = { files: [new File(['żółć'], 'a.txt'), new File(['--\r\n'], 'b c.bin')] };

  it.each(['yoga', 'apollo'])('reaches %s', async (name) => {
    const { values } = await collect(connect(name).mutate$(query, { variables }));
    expect(values).toEqual([{ data: { upload: ['a.txt:żółć', 'b c.bin:--\r\n'] } }]);
  });

  it("meets Apollo Server's CSRF guard without the preflight header", async () => {
    const { values } = await collect(
      connect('apollo', httpTransport, { preflightHeader: false }).mutate$(query, { variables }),
    );
    expect(values[0].errors[0].message).toContain('CSRF');
  });
});

describe('our stand-in for Apollo Router, read by Apollo Client', () => {
  const read = async (query) => {
    const { url } = await using(startRouter({ heartbeat: 5 }));
    return JSON.parse(await runScript('spec/servers/third-party/common/apollo-client.mjs', url, query));
  };

  it('has events between heartbeats', async () => {
    expect(await read('subscription { tick(every: 20) { id } }')).toMatchObject(
      [1, 2, 3].map((id) => ({ tick: { id } })),
    );
  });

  it('has fatal errors beside the payload', async () => {
    expect(await read('subscription { boom }')).toEqual([
      { boom: 1 },
      { error: 'CombinedProtocolErrors', message: 'source failed' },
    ]);
  });
});
