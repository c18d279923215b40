import { createServer } from 'node:http';
import { execute, subscribe, validate } from 'graphql';
import { createClient, resumable, retryWithBackoff, sseTransport, toData } from 'rxgql';
import { listen } from '../servers/listen.js';
import { createSchema } from '../servers/schema.js';
import { sseHandler } from '../servers/third-party/common/sse-handler.mjs';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const own = closingAfterEach();
const TICKS =
  'subscription ($after: Int, $upTo: Int, $hold: Boolean) { tick(after: $after, upTo: $upTo, every: 5, hold: $hold) { id } }';
const range = (from, count) => Array.from({ length: count }, (_, index) => from + index);
const idsOf = ({ values }) => values.map(({ tick }) => tick.id);

async function start(options = {}) {
  const { schema, stats } = createSchema();
  // The schema is of this process's graphql, which is not the copy beside graphql-sse.
  const newHandler = () => sseHandler({ schema, execute, subscribe, validate, ...options });
  let handle = newHandler();
  const methods = [];
  const server = own(
    await listen(
      createServer((request, response) => {
        methods.push(request.method);
        handle(request, response);
      }),
    ),
  );
  const client = createClient({ transport: sseTransport({ url: server.url, singleConnection: true }) });
  return {
    ...server,
    ...client,
    stats,
    count: (method) => methods.filter((each) => each === method).length,
    forgetStreams: () => (handle = newHandler()),
    ticks$: (variables) => client.subscribe$(TICKS, { variables: { hold: true, ...variables } }).pipe(toData()),
  };
}

it('carries 100 subscriptions on one stream, and stops each on the server', async () => {
  const { ticks$, query$, stats, count } = await start();
  const all = range(0, 100).map((index) => observe(ticks$({ after: index * 10, upTo: index * 10 + 3 })));
  await until(() => all.every(({ values }) => values.length === 3));
  expect(all.map(idsOf)).toEqual(range(0, 100).map((index) => range(index * 10 + 1, 3)));
  expect([count('PUT'), count('GET'), stats.running]).toEqual([1, 1, 100]);
  expect((await collect(query$('mutation { add }'))).values).toEqual([{ data: { add: 1 } }]);

  for (const seen of all.splice(0, 60)) seen.unsubscribe();
  await until(() => stats.running === 40);
  for (const seen of all) seen.unsubscribe();
  await until(() => stats.running === 0);
  expect(count('DELETE')).toBe(60);
});

it('resumes 100 subscriptions after each cut, with nothing lost or repeated', async () => {
  const { ticks$, cut, stats, count } = await start();
  const resume = () => resumable((last) => ticks$({ after: last?.tick.id ?? 0, upTo: 20 }), { initialDelay: 10 });
  const all = range(0, 100).map(() => observe(resume()));
  for (const reached of [1, 10]) {
    await until(() => stats.running === 100 && all.every(({ values }) => values.length >= reached));
    const opened = count('GET');
    cut();
    await until(() => count('GET') > opened);
  }
  await until(() => all.every(({ values }) => values.length >= 20));
  expect(all.map(idsOf)).toEqual(all.map(() => range(1, 20)));
  for (const seen of all) seen.unsubscribe();
});

it('completes one subscription, and emits the refusal of another, while a third goes on', async () => {
  const { ticks$, subscribe$, count } = await start();
  const keeper = observe(ticks$({ upTo: 1 }));
  expect(idsOf(await collect(ticks$({ upTo: 2, hold: false })))).toEqual([1, 2]);
  for (const [document, variables] of [
    ['subscription { nope }'],
    ['subscription { tick { id id: } }'],
    [TICKS, { upTo: 'x' }],
  ]) {
    expect(await collect(subscribe$(document, { variables }))).toEqual({
      values: [{ errors: [expect.objectContaining({ message: expect.any(String) })] }],
      completed: true,
    });
  }
  expect([keeper.error, count('PUT')]).toEqual([undefined, 1]);
  keeper.unsubscribe();
});

it('leaves nothing running on the server, wherever a subscriber leaves', async () => {
  const { ticks$, stats } = await start();
  const keeper = observe(ticks$({ upTo: 1 }));
  await until(() => keeper.values.length);
  for (let count = 0; count < 20; count++) ticks$({ upTo: 0 }).subscribe().unsubscribe();
  await until(() => stats.started === 21 && stats.running === 1);
  ticks$({ upTo: 0 }).subscribe().unsubscribe();
  keeper.unsubscribe();
  await until(() => stats.started === 22 && stats.running === 0);
});

it.each(['GET', 'POST'])('may retry when the %s reaches a process that does not know the stream', async (method) => {
  const server = await start();
  const status = method === 'GET' ? 201 : 200;
  const onResponse = (response) => response.status === status && server.forgetStreams();
  const { subscribe$ } = createClient({
    transport: sseTransport({ url: server.url, singleConnection: true, onResponse }),
  });
  const { error } = await collect(subscribe$(TICKS));
  expect(error).toMatchObject({ retryable: true, message: expect.stringContaining('does not know the stream') });
});

// The docs warn of this. Whether the others fail or complete depends on a race inside the server.
it('has the server end every operation when the source of one throws', async () => {
  const { ticks$, subscribe$ } = await start();
  const other = observe(ticks$({ upTo: 1 }));
  await until(() => other.values.length);
  const { error } = await collect(subscribe$('subscription { boom }'));
  expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
  await until(() => other.completed || other.error);
});

it('says so if the server has turned the mode off', async () => {
  const { ticks$ } = await start({ authenticate: () => null });
  const { error } = await collect(ticks$({}));
  expect(error).toMatchObject({ retryable: false, message: expect.stringContaining('no single-connection mode') });
});

describe("where the stream's token is derived from the login", () => {
  const authenticate = ({ headers }) => headers.get('x-graphql-event-stream-token') ?? 'session-of-mira';

  it('takes over a reservation whose reply was lost', async () => {
    const { url, ticks$ } = await start({ authenticate });
    expect((await fetch(url, { method: 'PUT' })).status).toBe(201);
    expect(idsOf(await collect(ticks$({ upTo: 2, hold: false })))).toEqual([1, 2]);
  });

  it('retries for as long as the server holds an earlier stream open', async () => {
    const { url, ticks$ } = await start({ authenticate });
    const other = createClient({ transport: sseTransport({ url, singleConnection: true }) });
    const earlier = observe(other.subscribe$(TICKS, { variables: { upTo: 1, hold: true } }));
    await until(() => earlier.values.length);

    const onRetry = jest.fn(earlier.unsubscribe);
    const seen = await collect(ticks$({ upTo: 2, hold: false }).pipe(retryWithBackoff({ initialDelay: 10, onRetry })));
    expect(idsOf(seen)).toEqual([1, 2]);
    expect(onRetry.mock.calls[0]).toMatchObject([{ status: 409 }, 1, expect.any(Number)]);
  });
});
