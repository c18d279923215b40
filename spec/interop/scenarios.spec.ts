// The scenario table of spec/scenarios/, against each third-party server over each protocol that it has.
import { createClient, httpTransport, isSubscription, split, sseTransport, webSocketTransport } from 'rxgql';
import { actionCableTransport } from 'rxgql/actioncable';
import { requestScenarios, scenarios, type Target } from '../scenarios/scenarios.js';
import { spawnServer } from '../servers/spawn.js';
import { collect } from '../support/observe.js';

jest.setTimeout(120_000);

/** A way to reach a server. `mediaType` is what a subscription must come as, so that no row tests another's protocol. */
interface Protocol extends Pick<Target, 'onSourceFailure'> {
  readonly name: string;
  readonly connect: (url: string, options?: object) => ReturnType<Target['connect']>;
  readonly mediaType?: string;
  readonly table?: typeof scenarios;
}

interface Server {
  readonly name: string;
  /** The arguments of `spawnServer`. A server also gets the URL of its `upstream`: a subgraph, or a database. */
  readonly command: [string, ...string[]];
  readonly upstream?: [string, ...string[]];
  readonly protocols: Protocol[];
}

const http = (url, options) => httpTransport({ url, ...options });
const json: Protocol = { name: 'httpTransport, JSON only', connect: http, table: requestScenarios };
const multipart: Protocol = { name: 'httpTransport, multipart', connect: http, mediaType: 'multipart/mixed' };
const events: Protocol = { name: 'httpTransport, server-sent events', connect: http, mediaType: 'text/event-stream' };
const sse: Protocol = {
  name: 'sseTransport',
  connect: (url, options) => sseTransport({ url, ...options }),
  mediaType: 'text/event-stream',
};
const socket: Protocol = {
  name: 'webSocketTransport',
  connect: (url) => webSocketTransport({ url: url.replace(/^http/, 'ws') }),
};
const pinned = (subprotocol): Protocol => ({
  name: `webSocketTransport, ${subprotocol}`,
  connect: (url) => webSocketTransport({ url: url.replace(/^http/, 'ws'), subprotocols: [subprotocol] }),
});
const newerSocket = pinned('graphql-transport-ws');
const legacySocket = pinned('graphql-ws');

/** States a server's limit: what it does when a subscription's source fails. */
const limited = (onSourceFailure: Target['onSourceFailure'], ...protocols: Protocol[]) =>
  protocols.map((protocol) => ({ ...protocol, onSourceFailure }));

/** States a server's limit: it takes only subscriptions this way, and its other operations go another. */
const subscriptionsOnly = (protocol: Protocol, others: Protocol): Protocol => ({
  ...protocol,
  name: `${protocol.name}, for subscriptions only`,
  connect(url, options) {
    const streaming = protocol.connect(url, options);
    return Object.assign(split(isSubscription, streaming, others.connect(url)), { close: streaming.close });
  },
});

const SERVERS: Server[] = [
  {
    name: 'Strawberry',
    command: ['python/strawberry_server.py'],
    protocols: [multipart, sse, newerSocket, subscriptionsOnly(legacySocket, json)],
  },
  { name: 'Ariadne', command: ['python/ariadne_server.py', 'graphql-transport-ws'], protocols: [events, socket] },
  {
    name: 'Ariadne',
    command: ['python/ariadne_server.py', 'graphql-ws'],
    // At a `stop`, this handler throws and drops the socket. features.spec.ts has what a client sees then.
    protocols: [{ ...legacySocket, table: scenarios.filter(({ name }) => name !== 'cancelling') }],
  },
  { name: 'async-graphql', command: ['async-graphql/src/main.rs'], protocols: [multipart, newerSocket, legacySocket] },
  {
    name: 'gqlgen',
    command: ['gqlgen/main.go', 'sse', 'multipart', 'post'],
    protocols: [...limited('completes', events, sse), newerSocket, legacySocket],
  },
  { name: 'Spring', command: ['spring/Server.java'], protocols: [events, socket] },
  {
    name: 'Hive Gateway',
    command: ['hive/server.mjs'],
    upstream: ['common/http-server.mjs', 'yoga'],
    protocols: limited('masks the message', events, sse, socket),
  },
  {
    name: 'Grafbase',
    command: ['common/grafbase.mjs'],
    upstream: ['common/ws-server.mjs', 'mercurius'],
    protocols: limited('stays open', multipart, sse, {
      ...socket,
      connect: (url) => socket.connect(new URL('/ws', url).href),
    }),
  },
  {
    name: 'Yoga',
    command: ['common/http-server.mjs', 'yoga'],
    protocols: limited('masks the message', events, sse),
  },
  {
    name: 'graphql-sse',
    command: ['common/http-server.mjs', 'graphql-sse'],
    protocols: limited('drops the connection', subscriptionsOnly(events, sse), sse),
  },
  { name: 'graphql-ws', command: ['common/ws-server.mjs', 'graphql-ws'], protocols: [socket] },
  {
    name: 'subscriptions-transport-ws',
    command: ['common/ws-server.mjs', 'subscriptions-transport-ws'],
    protocols: [socket],
  },
  { name: 'Mercurius', command: ['common/ws-server.mjs', 'mercurius'], protocols: [newerSocket, legacySocket] },
  { name: 'Mercurius', command: ['common/http-server.mjs', 'mercurius'], protocols: [json] },
  { name: 'Apollo Server', command: ['apollo/server.mjs'], protocols: [json] },
  {
    name: 'Rails',
    command: ['rails/server.rb'],
    protocols: limited('stays open', { name: 'actionCableTransport', connect: (url) => actionCableTransport({ url }) }),
  },
  {
    name: 'PostGraphile',
    command: ['postgraphile/server.mjs'],
    upstream: ['postgraphile/database.mjs'],
    // Over HTTP, it does not end a source that is waiting when the client leaves.
    protocols: limited(
      'completes',
      { ...multipart, table: scenarios.filter(({ name }) => name !== 'cancelling') },
      socket,
    ),
  },
];

describe.each(SERVERS)('$name', ({ command, upstream: upstreamCommand, protocols }) => {
  let server;
  let upstream;
  beforeAll(async () => {
    upstream = upstreamCommand && (await spawnServer(...upstreamCommand));
    server = await spawnServer(...command, ...(upstream ? [upstream.url] : []));
  });
  afterAll(() => Promise.all([server?.close(), upstream?.close()]));

  describe.each(protocols)('over $name', ({ connect, mediaType, onSourceFailure, table = scenarios }) => {
    it.each(table)('$name', (scenario) =>
      scenario.run({ connect: () => connect(server.url), restart: server.restart, onSourceFailure }),
    );

    if (!mediaType) return;
    it(`streams as ${mediaType}`, async () => {
      const types = [];
      const transport = connect(server.url, { onResponse: ({ headers }) => types.push(headers.get('content-type')) });
      await collect(createClient({ transport }).subscribe$('subscription { count(to: 1) }'));
      expect(types.at(-1)).toContain(mediaType);
    });
  });
});
