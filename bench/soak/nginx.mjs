// Runs the built library behind a real nginx, with the settings of docs/proxies.md and without them.
// It exits with 1 if those settings fail; what other settings do is only printed. Usage: node bench/soak/nginx.mjs
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBackend } from './backend.mjs';
import { planFaults } from './fault-plan.mjs';
import { follow } from './follow.mjs';
import { startNginx } from './nginx-process.mjs';
import { connect, isSocket, PLAIN } from './protocols.mjs';

const page = readFileSync(new URL('../../docs/proxies.md', import.meta.url), 'utf8');
const [http, location] = [...page.matchAll(/```nginx\n([^]*?)```/g)].map(([, block]) => block);

const documented = (port) => location.replace(':4000', `:${port}`);
const only = (settings) => (port) => `location /graphql { proxy_pass http://127.0.0.1:${port}; ${settings} }`;
const hasty = (port) => documented(port).replace(/(proxy_read_timeout) \w+/, '$1 700ms');
const V11 = 'proxy_http_version 1.1;';
const GZIP = 'gzip on; gzip_types *;';
const BROWSER = { 'accept-encoding': 'gzip' };

const backends = {
  usual: await startBackend({ heartbeat: 50 }),
  silent: await startBackend({ heartbeat: 0 }),
  unbuffered: await startBackend({ heartbeat: 50, headers: { 'x-accel-buffering': 'no' } }),
};
const { ca, certificate } = await startBackend({ tls: true }).then((backend) => (backend.close(), backend));

/** What becomes, within two seconds, of a stream that has three events and then stays open. */
async function observe(protocol, target) {
  let started = false;
  const onStart = () => (started = true);
  let failure;
  const onLateFailure = (error) => (failure = error.cause ?? error);
  const options = { upTo: 3, every: 50, hold: true, backoff: { maxRetries: 0 }, onStart, onLateFailure };
  const stream = follow(connect(protocol, target), options);
  stream.done.catch(onLateFailure);
  await sleep(2000);
  stream.stop();
  if (failure)
    return `${failure.name}${failure.status ? ` ${failure.status}` : ''}${failure.retryable ? ', retryable' : ''}`;
  return stream.seen() === 3 ? 'live' : started ? 'held' : 'held, headers too';
}

const cases = {
  'as documented': { server: documented, mustWork: true },
  'as documented, gzip on around it, browser': {
    server: (port) => GZIP + documented(port),
    headers: BROWSER,
    mustWork: true,
  },
  'as documented, TLS and HTTP/2': { server: documented, tls: true, mustWork: true },
  'proxy_pass alone': { server: only('') },
  'proxy_pass alone, with deadlines': { server: only(''), patience: 700 },
  'HTTP/1.1': { server: only(V11) },
  'HTTP/1.1, TLS and HTTP/2': { server: only(V11), tls: true },
  'buffering off': { server: only('proxy_buffering off;') },
  'X-Accel-Buffering': { server: only(''), backend: 'unbuffered' },
  'HTTP/1.1, gzip, Node': { server: only(V11 + GZIP) },
  'HTTP/1.1, gzip, browser': { server: only(V11 + GZIP), headers: BROWSER },
  'buffering off, gzip, browser': { server: only(`proxy_buffering off; ${GZIP}`), headers: BROWSER },
  'X-Accel-Buffering, gzip, browser': { server: only(GZIP), headers: BROWSER, backend: 'unbuffered' },
  'short read timeout, heartbeats': { server: hasty },
  'short read timeout, silence': { server: hasty, backend: 'silent' },
  'as documented, reloaded': { server: documented, reloadAfter: 700 },
};

for (const [name, { server, backend = 'usual', tls, reloadAfter, mustWork, ...client }] of Object.entries(cases)) {
  const nginx = await startNginx({ http, server: server(backends[backend].port), tls: tls && certificate });
  const target = { port: nginx.port, ca: tls && ca, ...client };
  if (reloadAfter) setTimeout(nginx.reload, reloadAfter);
  const seen = await Promise.all(PLAIN.map((protocol) => observe(protocol, target)));
  await nginx.close();
  console.log(`${name}\n${PLAIN.map((protocol, index) => `    ${protocol}: ${seen[index]}`).join('\n')}`);
  if (mustWork) assert.deepEqual(new Set(seen), new Set(['live']), name);
}

console.log('as documented, with faults between nginx and the server, and reloads');
const [EVENTS, FAULTS, RELOADS] = [20_000, 200, 4];
const backend = backends.usual;
const nginx = await startNginx({ http, server: documented(backend.relayPort) });
for (const protocol of PLAIN) {
  const transport = connect(protocol, { port: nginx.port, patience: 300 });
  const errors = new Set();
  const onRetry = ({ name, status }) => {
    errors.add(status ? `status ${status}` : name);
    if (isSocket(protocol)) transport.restart();
  };
  const onEvent = (id) => id % (EVENTS / RELOADS) === 1 && nginx.reload();
  await backend.plan(planFaults({ seed: 1, count: FAULTS, bytes: EVENTS * 100, handshake: 400 }));
  await follow(transport, {
    upTo: EVENTS,
    onEvent,
    backoff: { initialDelay: 1, maxDelay: 20, maxRetries: 100, onRetry },
  }).done;
  assert.equal(
    Object.values((await backend.stats()).struck).reduce((sum, each) => sum + each),
    FAULTS,
    'Not every fault struck',
  );
  console.log(
    `    ${protocol}: ${EVENTS} events in order through ${FAULTS} faults; retried ${[...errors].sort().join(', ')}`,
  );
}
await nginx.close();
Object.values(backends).forEach(({ close }) => close());
