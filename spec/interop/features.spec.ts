// What the servers in other languages have beyond the scenario table, and the set-ups in which they cannot stream.
import {
  createClient,
  httpBatchTransport,
  httpTransport,
  resumable,
  sseTransport,
  toData,
  webSocketTransport,
} from 'rxgql';
import { spawnServer } from '../servers/spawn.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

jest.setTimeout(120_000);

const COMMANDS: Record<string, [string, ...string[]]> = {
  Strawberry: ['python/strawberry_server.py'],
  'Strawberry with its default protocols': ['python/strawberry_server.py', '--default-protocols'],
  Ariadne: ['python/ariadne_server.py', 'graphql-transport-ws'],
  'Ariadne with its legacy socket': ['python/ariadne_server.py', 'graphql-ws'],
  'async-graphql': ['async-graphql/src/main.rs'],
  gqlgen: ['gqlgen/main.go', 'sse', 'multipart', 'post'],
  'gqlgen with multipart first': ['gqlgen/main.go', 'multipart', 'sse', 'post'],
  'gqlgen with POST first': ['gqlgen/main.go', 'post', 'sse'],
  'gqlgen with POST alone': ['gqlgen/main.go', 'post'],
  Spring: ['spring/Server.java'],
  Mercurius: ['common/ws-server.mjs', 'mercurius'],
  'Apollo Server': ['apollo/server.mjs'],
};

const own = closingAfterEach();
const started = new Map<string, ReturnType<typeof spawnServer>>();
afterAll(() => Promise.all([...started.values()].map(async (server) => (await server).close())));

const socketTransport = ({ url }) => own(webSocketTransport({ url: url.replace(/^http/, 'ws') }));

/** A client of a server, which starts at its first use. `responses` has the media type of each HTTP response. */
async function connect(name: string, transport = httpTransport) {
  if (!started.has(name)) started.set(name, spawnServer(...COMMANDS[name]));
  const { url } = await started.get(name);
  const responses = [];
  const onResponse = ({ headers }) => responses.push(headers.get('content-type')?.split(';')[0]);
  return { responses, ...createClient({ transport: transport({ url: url.replace(/^ws/, 'http'), onResponse }) }) };
}

const COUNT = 'subscription { count(to: 3) }';
const counted = { values: [1, 2, 3].map((count) => ({ data: { count } })), completed: true };
const hello = { values: [{ data: { hello: 'world' } }], completed: true };

describe('httpTransport with only a url', () => {
  it.each(['Spring', 'Ariadne', 'gqlgen with multipart first'])(
    'finds out how %s streams, remembers it, and still runs queries',
    async (name) => {
      const { query$, subscribe$, responses } = await connect(name);
      expect(await collect(subscribe$(COUNT))).toEqual(counted);
      expect(await collect(query$('{ hello }'))).toEqual(hello);
      responses.length = 0;
      expect(await collect(subscribe$(COUNT))).toEqual(counted);
      expect(responses).toEqual(['text/event-stream']);
    },
  );

  it.each(['Spring', 'Ariadne'])('starts many subscriptions to %s at once', async (name) => {
    const { subscribe$ } = await connect(name);
    const outcomes = await Promise.all(Array.from({ length: 20 }, () => collect(subscribe$(COUNT))));
    expect(outcomes).toEqual(Array(20).fill(counted));
  });

  it.each([
    ['Strawberry with its default protocols', []],
    ['Mercurius', []],
    ['Apollo Server', []],
    // It sends the first event as JSON, and drops the rest.
    ['gqlgen with POST alone', [{ data: { count: 1 } }]],
    ['gqlgen with POST first', [{ data: { count: 1 } }]],
  ])('names the remedy for %s, which cannot stream, and does not retry', async (name, delivered) => {
    const { subscribe$ } = await connect(name);
    const { values, error } = await collect(resumable(() => subscribe$(COUNT)));
    expect(values).toEqual(delivered);
    expect(error).toMatchObject({ retryable: false, message: expect.stringContaining('webSocketTransport') });
  });
});

it.each([
  ['Spring', /QUERY' is not allowed/],
  ['Ariadne', /subscription/i],
])('shows that the event stream of %s takes no queries', async (name, words) => {
  const { values } = await collect((await connect(name, sseTransport)).query$('{ hello }'));
  expect(values).toMatchObject([{ errors: [{ message: expect.stringMatching(words) }] }]);
});

it.each(['Strawberry', 'Ariadne', 'async-graphql', 'gqlgen'])('uploads files to %s', async (name) => {
  const variables = { files: [new File(['żółć'], 'a.txt'), new File(['--\r\n'], 'b c.bin')] };
  const { mutate$ } = await connect(name);
  expect(await collect(mutate$('mutation ($files: [Upload!]!) { upload(files: $files) }', { variables }))).toEqual({
    values: [{ data: { upload: ['a.txt:żółć', 'b c.bin:--\r\n'] } }],
    completed: true,
  });
});

describe('a batch', () => {
  it.each(['Strawberry', 'async-graphql'])('is answered by %s at once, a rejected entry included', async (name) => {
    const { query$, responses } = await connect(name, httpBatchTransport);
    const [good, bad] = await Promise.all([collect(query$('{ hello }')), collect(query$('{ tock }'))]);
    expect(good).toEqual(hello);
    expect(bad.values[0].errors[0].message).toContain('tock');
    expect(responses).toHaveLength(1);
  });

  it.each(['Ariadne', 'gqlgen', 'Spring'])('is refused by %s, which each entry reports', async (name) => {
    const { query$ } = await connect(name, httpBatchTransport);
    const outcomes = await Promise.all(
      ['{ hello }', '{ running }'].map((query) => collect(query$(query).pipe(toData()))),
    );
    for (const { values, error } of outcomes) {
      expect(values).toEqual([]);
      expect(error).toBeDefined();
      expect(error.retryable).not.toBe(true);
    }
  });
});

// Strawberry refuses these directives on a socket.
it.each([httpTransport, sseTransport])("merges Strawberry's @defer and @stream through %p", async (transport) => {
  const { query$ } = await connect('Strawberry', transport);
  const { values, completed } = await collect(query$('{ hello list @stream(initialCount: 1) ... @defer { slow } }'));
  expect(values[0]).toMatchObject({ data: { hello: 'world', list: [1] }, hasNext: true });
  expect(values.at(-1)).toMatchObject({ data: { hello: 'world', list: [1, 2, 3], slow: 'late' }, hasNext: false });
  expect(completed).toBe(true);
});

describe.each([
  ['httpTransport', httpTransport],
  ['sseTransport', sseTransport],
  ['webSocketTransport', socketTransport],
])("gqlgen's @defer through %s", (_, transport) => {
  async function resultsOf(query: string) {
    const { values, error } = await collect((await connect('gqlgen', transport)).query$(query));
    expect(error).toBeUndefined();
    return values;
  }

  it('is merged', async () => {
    const values = await resultsOf('{ user { name ... @defer { slow } } }');
    expect(values[0]).toMatchObject({ data: { user: { name: 'a' } }, hasNext: true });
    expect(values.at(-1)).toEqual({ data: { user: { name: 'a', slow: 'late' } }, hasNext: false });
  });

  it("holds the patch for a child until its parent's has come", async () => {
    const query = '{ user { name ... @defer { slow(ms: 300) friend { name ... @defer { slow(ms: 0) } } } } }';
    expect((await resultsOf(query)).at(-1)).toEqual({
      data: { user: { name: 'a', slow: 'late', friend: { name: 'b', slow: 'late' } } },
      hasNext: false,
    });
  });

  it('keeps the other data when a deferred fragment fails', async () => {
    const query = '{ user { name ... @defer(label: "a") { broken } ... @defer(label: "b") { slow } } }';
    expect((await resultsOf(query)).at(-1)).toMatchObject({
      data: { user: { name: 'a', slow: 'late' } },
      errors: [{ message: 'resolver failed' }],
      hasNext: false,
    });
  });

  it('passes over a patch under a null', async () => {
    const query = '{ user { ... @defer { slow(ms: 100) } } other: user { broken friend { ... @defer { slow } } } }';
    expect((await resultsOf(query)).at(-1)).toMatchObject({
      data: { user: { slow: 'late' }, other: null },
      errors: [{ message: 'resolver failed' }],
      hasNext: false,
    });
  });
});

describe.each(['Strawberry', 'Ariadne', 'async-graphql', 'gqlgen', 'Spring'])('a socket to %s', (name) => {
  it("reports a syntax error in the server's words, and its other subscription goes on or can be retried", async () => {
    const { subscribe$, query$ } = await connect(name, socketTransport);
    const held = observe(subscribe$('subscription { count(to: 1, hold: true) }'));
    await until(() => held.values.length === 1);

    const { error } = await collect(subscribe$('subscription { count(to: ) }').pipe(toData()));
    expect(error.message).toMatch(/syntax|expected/i);
    expect(error.retryable).not.toBe(true);

    expect(await collect(query$('{ hello }'))).toEqual(hello);
    expect(held.completed).toBe(false);
    expect(held.error?.retryable).not.toBe(false);
    held.unsubscribe();
  });
});

it("lets a subscription be retried when Ariadne's legacy socket breaks over another's cancellation", async () => {
  const { subscribe$ } = await connect('Ariadne with its legacy socket', socketTransport);
  const [first, second] = [1, 2].map((to) => observe(subscribe$(`subscription { count(to: ${to}, hold: true) }`)));
  await until(() => first.values.length === 1 && second.values.length === 2);
  first.unsubscribe();
  await second.done;
  expect(second.error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
});
