import { createClient, httpBatchTransport } from 'rxgql';
import { startRouter } from '../servers/router.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const clientOf = (options) => createClient({ transport: httpBatchTransport(options) });
const echo = (text) => `{ echo(text: "${text}") }`;

it('batches requests with equal headers, and gives each its own result', async () => {
  const { url, requests } = await using(startRouter());
  const { query$ } = clientOf({ url });
  const outcomes = await Promise.all([
    collect(query$(echo('a'), { headers: { A: '1', b: '2' } })),
    collect(query$(echo('b'), { headers: { a: 'other' } })),
    collect(query$(echo('c'), { headers: () => Promise.resolve({ b: '2', a: '1' }) })),
  ]);
  expect(outcomes.map(({ values }) => values[0].data.echo)).toEqual(['a', 'b', 'c']);
  expect(Object.fromEntries(requests.map(({ headers, body }) => [headers.a, body.length]))).toEqual({ 1: 2, other: 1 });
});

it.each([
  ['a subscription', 'subscription { tick { id } }', {}],
  ['a deferred query', '{ ... @defer { hello } }', {}],
  ['an upload', 'mutation { add }', { file: new Blob([]) }],
])('sends %s alone', async (_, query, variables) => {
  const result = { data: { a: 1 } };
  const { url, requests } = await using(startScripted(json(result)));
  expect((await collect(clientOf({ url }).query$(query, { variables }))).values).toEqual([result]);
  expect(requests[0].body).not.toMatch(/^\[/);
});

it.each([
  [json({ errors: [{ message: 'Batching is off' }] }), 'TransportProtocolError', /list of 2 results.*Batching is off/],
  [json([{ data: {} }]), 'TransportProtocolError', /list of 2 results/],
  [json([{ data: {} }, 'text']), 'TransportProtocolError', /list of 2 results/],
  [json({ errors: [{ message: 'Batching is off' }] }, 400), 'TransportServerError', /400: Batching is off/],
])('fails all on a reply that is not their list (%#)', async (script, name, message) => {
  const { query$ } = clientOf({ url: (await using(startScripted(script))).url });
  for (const { error } of await Promise.all([collect(query$('{ a }')), collect(query$('{ b }'))])) {
    expect(error).toMatchObject({ name, retryable: false, message: expect.stringMatching(message) });
  }
});

it('lets the query of a failed batch be retried, but not its mutation', async () => {
  const { query$, mutate$ } = clientOf({ url: (await using(startScripted({ status: 503 }))).url });
  const outcomes = await Promise.all([collect(mutate$('mutation { a }')), collect(query$('{ b }'))]);
  expect(outcomes.map(({ error }) => error.retryable)).toEqual([false, true]);
});

it('fails only the operation whose variables cannot be encoded', async () => {
  const { query$ } = clientOf({ url: (await using(startRouter())).url });
  const [bad, good] = await Promise.all([
    collect(query$(echo('a'), { variables: { n: 1n } })),
    collect(query$(echo('b'))),
  ]);
  expect(bad.error.message).toContain('BigInt');
  expect(good.values).toEqual([{ data: { echo: 'b' } }]);
});

it('aborts the request when the last operation has left', async () => {
  const { url, requests } = await using(startScripted({ then: 'ignore' }));
  const { query$ } = clientOf({ url });
  const both = [observe(query$('{ a }')), observe(query$('{ b }'))];
  await until(() => requests.length);
  both.forEach((seen) => seen.unsubscribe());
  await until(() => requests[0].closed);
  expect(requests).toHaveLength(1);
});

it('holds the wait for headers to timeout', async () => {
  const { query$ } = clientOf({ url: '/', timeout: 1, headers: () => new Promise(() => undefined) });
  expect((await collect(query$('{ a }'))).error.name).toBe('TransportTimeoutError');
});
