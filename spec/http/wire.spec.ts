import { setTimeout as sleep } from 'node:timers/promises';
import { createClient, httpTransport } from 'rxgql';
import { startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';
import cases from './wire/multipart.json';
import recorded from './wire/recorded.json';

const using = closingAfterEach();
const run = (url, query) => createClient({ transport: httpTransport({ url }) }).subscribe$(query);

it.each(cases)('$name', async ({ results, outcome, ...script }) => {
  const { url, requests } = await using(startScripted(script));
  const seen = observe(run(url, 'subscription { tick { n text } }'));

  if (outcome === 'open') {
    await until(() => seen.values.length === results.length);
    await sleep(30);
    expect(seen).toMatchObject({ error: undefined, completed: false });
    seen.unsubscribe();
  } else if (outcome === 'complete') {
    await seen.done;
    expect(seen).toMatchObject({ error: undefined, completed: true });
  } else {
    await seen.done;
    const { error: name, mentions = '', ...facts } = outcome;
    expect(seen.error).toMatchObject({ name, ...facts });
    expect(seen.error.message).toContain(mentions);
    expect(seen.error.message).toContain(url);
  }
  expect(seen.values).toEqual(results);
  await until(() => requests[0].closed);
});

describe('replies recorded from third-party servers', () => {
  const counts = [{ data: { count: 1 } }, { data: { count: 2 } }];
  const deferred = [
    { data: { hello: 'wörld' }, hasNext: true },
    { data: { hello: 'wörld', slow: 'late' }, hasNext: false },
  ];
  const streamed = [[1], [1, 2], [1, 2, 3], [1, 2, 3]].map((list, index) => ({ data: { list }, hasNext: index < 3 }));
  const someErrors = { errors: [expect.objectContaining({ message: expect.any(String) })] };

  async function replay(name) {
    const { query, status, contentType, chunks } = recorded[name];
    const headers = contentType ? { 'content-type': contentType } : {};
    return collect(run((await using(startScripted({ status, headers, writes: chunks }))).url, query));
  }

  it.each([
    ['grafbase-multipart', counts],
    ['grafbase-sse', counts],
    ['graphql-sse', counts],
    ['hive-gateway-sse', counts],
    ['yoga-sse', counts],
    ['yoga-sse-error', [{ data: { boom: 1 } }, someErrors]],
    ['grafbase-multipart-refused', [someErrors]],
    ['apollo-server-defer-20220824', deferred],
    ['apollo-server-defer-v0.2', deferred],
    ['yoga-defer', deferred],
    ['apollo-server-stream-20220824', streamed],
    ['apollo-server-stream-v0.2', streamed],
    ['yoga-stream', streamed],
  ])('%s', async (name, values) => {
    expect(await replay(name)).toEqual({ values, completed: true });
  });

  it.each([
    ['apollo-server-multipart-refused', /no subscriptions over HTTP/],
    ['mercurius-multipart-refused', /no subscriptions over HTTP/],
    ['yoga-multipart-refused', /status 406/],
    ['hive-gateway-multipart-refused', /status 406/],
  ])('%s', async (name, message) => {
    const { values, error } = await replay(name);
    expect(values).toEqual([]);
    expect(error).toMatchObject({ retryable: false, message: expect.stringMatching(message) });
  });
});
