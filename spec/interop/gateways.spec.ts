// Deployments and outages that a gateway reports in a stream, while the connection to it stays up.
import {
  createClient,
  httpTransport,
  resumable,
  retryWithBackoff,
  sseTransport,
  TransportConnectionError,
  webSocketTransport,
} from 'rxgql';
import { concatWith, throwError } from 'rxjs';
import { restartScenario } from '../scenarios/scenarios.js';
import { spawnServer } from '../servers/spawn.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

jest.setTimeout(120_000);

const HELD = 'subscription { count(to: 1, hold: true) }';
const FIRST = { data: { count: 1 } };

const own = closingAfterEach();
const socketTransport = ({ url }) => own(webSocketTransport({ url: url.replace(/^http/, 'ws') }));

async function startHive(...flags: string[]) {
  const subgraph = await own(spawnServer('common/http-server.mjs', 'yoga'));
  return { subgraph, gateway: await own(spawnServer('hive/server.mjs', subgraph.url, ...flags)) };
}

async function startGrafbase() {
  const subgraph = await own(spawnServer('common/ws-server.mjs', 'mercurius'));
  return { subgraph, gateway: await own(spawnServer('common/grafbase.mjs', subgraph.url)) };
}

/** Starts a subscription that stays open, and waits for its one event. */
async function hold({ subscribe$ }) {
  const seen = observe(subscribe$(HELD));
  await until(() => seen.values.length === 1);
  return seen;
}

describe.each([
  ['httpTransport', httpTransport],
  ['sseTransport', sseTransport],
  ['webSocketTransport', socketTransport],
])('Hive Gateway through %s', (_, transport) => {
  it('resumes after a reload, and tells of a reload and a shutdown in a retryable error', async () => {
    const { gateway } = await startHive();
    const connect = () => transport({ url: gateway.url });
    await restartScenario.run({ connect, restart: async () => void gateway.signal('SIGHUP') });

    const client = createClient({ transport: connect() });
    for (const [signal, code] of [
      ['SIGHUP', 'SCHEMA_RELOAD'],
      ['SIGTERM', 'SHUTTING_DOWN'],
    ] as const) {
      const seen = await hold(client);
      gateway.signal(signal);
      await seen.done;
      expect(seen).toMatchObject({ values: [FIRST], error: { retryable: true, errors: [{ extensions: { code } }] } });
    }
  });
});

it.each([
  ['Hive Gateway', httpTransport, startHive],
  ['Hive Gateway', sseTransport, startHive],
  // On a socket there is no status, so only the code of an unmasked error tells of the outage.
  ['Hive Gateway without masking', socketTransport, () => startHive('--unmasked')],
  ['Grafbase', httpTransport, startGrafbase],
  ['Grafbase', sseTransport, startGrafbase],
])('retries a subscription to %s through %p while the subgraph is down', async (_, transport, start) => {
  const { gateway, subgraph } = await start();
  const { query$, subscribe$ } = createClient({ transport: transport({ url: gateway.url }) });
  const failures = [];
  const retry = retryWithBackoff({ initialDelay: 50, maxDelay: 500, onRetry: (error) => failures.push(error) });
  let seen;
  await subgraph.restart('SIGKILL', async () => {
    // For a query, the same failure is an ordinary result.
    expect(await collect(query$('{ hello }'))).toMatchObject({ values: [{ errors: [{}] }], completed: true });
    seen = observe(subscribe$('subscription { count(to: 1) }').pipe(retry));
    await until(() => failures.length > 0 || seen.completed || seen.error);
  });
  await seen.done;
  expect(seen).toMatchObject({ values: [FIRST], error: undefined, completed: true });
});

// This is the gateways' limit: nothing tells this end from that of a subscription which is over.
it.each([
  ['Hive Gateway', startHive, [FIRST, { errors: [{ message: 'Unexpected error.' }] }]],
  ['Grafbase', startGrafbase, [FIRST]],
])('resumes where %s completes at the crash of its subgraph, with the remedy in the docs', async (_, start, values) => {
  const { gateway, subgraph } = await start();
  const client = createClient({ transport: httpTransport({ url: gateway.url }) });
  const attempt = (last) => {
    const after = last?.data.count ?? 0;
    return client
      .subscribe$(`subscription { count(after: ${after}, to: ${after + 1}, hold: true) }`)
      .pipe(concatWith(throwError(() => new TransportConnectionError('Ended'))));
  };
  const resumed = observe(resumable(attempt, { initialDelay: 50, maxDelay: 500 }));
  const counts = () => resumed.values.flatMap(({ data }) => data?.count ?? []);
  const plain = await hold(client);
  await until(() => counts().length === 1);

  await subgraph.restart('SIGKILL');
  await plain.done;
  expect(plain).toMatchObject({ values, completed: true });
  await until(() => counts().length === 2);
  expect(counts()).toEqual([1, 2]);
  resumed.unsubscribe();
});
