// The far side of a scenario, in a process of its own: every protocol on one port, and a faulty relay in front of it.
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { createRequire } from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { makeCertificates } from '../../spec/servers/certificates.ts';
import { listen } from '../../spec/servers/listen.ts';
import { routerHandler } from '../../spec/servers/router.ts';
import { createSchema } from '../../spec/servers/schema.ts';
import { startFaultyRelay } from './faulty-relay.mjs';
import { textOf } from './text.mjs';

// A schema works only with the copy of graphql that made it, and bench/ may hold another.
const requireFrom = (folder) => createRequire(new URL(`../../${folder}/package.json`, import.meta.url));
const graphql = requireFrom('.')('graphql');
const thirdParty = requireFrom('spec/servers/third-party/common');

const { tls, deflate = false, heartbeat = 5000, headers = {} } = JSON.parse(process.argv[2]);

const shared = createSchema();
const schema = graphql.extendSchema(shared.schema, graphql.parse('extend type Tick { text(size: Int!): String! }'));
schema.getType('Tick').getFields().text.resolve = ({ id }, { size }) => textOf(id, size);

// Sends in bursts. A source that never pauses would keep the server from noticing that its client has gone.
const { tick } = schema.getSubscriptionType().getFields();
const { subscribe } = tick;
tick.subscribe = (...args) => {
  const ticks = subscribe(...args);
  let sent = 0;
  return { ...ticks, next: () => (++sent % 16 ? ticks.next() : nextTurn().then(ticks.next)) };
};

const certificates = tls ? makeCertificates() : undefined;
const server = tls ? createSecureServer({ ...certificates.server, allowHTTP1: true }) : createServer();
const handle = routerHandler(schema, { heartbeat });
const versions = {};
server.on('request', (request, response) => {
  versions[request.httpVersion] = (versions[request.httpVersion] ?? 0) + 1;
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  handle(request, response);
});

const sockets = { noServer: true, perMessageDeflate: deflate && { threshold: 0 } };
const [modern, legacy] = [new WebSocketServer(sockets), new WebSocketServer(sockets)];
// Neither validates, which would be most of the cost of starting 10,000 subscriptions.
useServer({ schema, validate: () => [] }, modern);
// This one wants a schema made by its own graphql, so it is shown a copy and runs the original.
thirdParty('subscriptions-transport-ws').SubscriptionServer.create(
  {
    schema: thirdParty('graphql').buildSchema(graphql.printSchema(schema)),
    execute: (args) => graphql.execute({ ...args, schema }),
    subscribe: (args) => graphql.subscribe({ ...args, schema }),
    validationRules: [],
    keepAlive: heartbeat,
  },
  legacy,
);
server.on('upgrade', (request, socket, head) => {
  const wss = request.headers['sec-websocket-protocol'] === 'graphql-ws' ? legacy : modern;
  wss.handleUpgrade(request, socket, head, (client) => wss.emit('connection', client, request));
});
// graphql-ws logs each send to a socket that has just been cut, which here is routine.
console.error = () => undefined;
// Each subscription that ends makes errors, and tsx maps their stacks to the source at great cost.
Error.stackTraceLimit = 0;

const origin = await listen(server);
const relay = await startFaultyRelay(origin.port);
const commands = {
  plan: relay.plan,
  cut: relay.cut,
  stats: () => ({ ...shared.stats, ...relay.stats(), connections: origin.sockets.size, versions }),
};

process.on('message', ({ command, argument }) => process.send(commands[command](argument) ?? null));
process.on('disconnect', () => process.exit());
process.send({ port: origin.port, relayPort: relay.port, ca: certificates?.ca, certificate: certificates?.server });
