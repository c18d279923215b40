import { createHash } from 'node:crypto';
import { createClient, httpTransport, withPersistedQueries } from 'rxgql';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const using = closingAfterEach();
const query = '{ hello(name: "żółć") }';
const persistedQuery = { version: 1, sha256Hash: createHash('sha256').update(query).digest('hex') };
const hello = { data: { hello: 'hi' } };

async function start(answer, options?) {
  const { url, requests } = await using(startScripted(({ body }) => answer(JSON.parse(body))));
  const { query$ } = createClient({ transport: httpTransport({ url }), middleware: [withPersistedQueries(options)] });
  return { query$, sent: () => requests.map(({ body }) => JSON.parse(body)) };
}

it.each([
  [200, { errors: [{ message: 'PersistedQueryNotFound' }] }],
  [400, { data: null, errors: [{ message: 'PersistedQueryNotFound' }] }],
  [404, { errors: [{ message: 'Unknown', extensions: { code: 'PERSISTED_QUERY_NOT_FOUND' } }] }],
  [500, { errors: [{ message: 'PersistedQueryNotFound' }] }],
])('sends the text after a miss under status %d', async (status, miss) => {
  const { query$, sent } = await start((body) => (body.query ? json(hello) : json(miss, status)));
  const onStart = jest.fn();
  const outcome = await collect(query$(query, { extensions: { a: 1 }, onStart }));
  expect(outcome).toEqual({ values: [hello], completed: true });
  expect(sent()).toEqual([{ extensions: { a: 1, persistedQuery } }, { query, extensions: { a: 1, persistedQuery } }]);
  expect(onStart).toHaveBeenCalled();
});

it('turns hashing off when the server does not support it', async () => {
  const refusal = { errors: [{ message: 'PersistedQueryNotSupported' }] };
  const { query$, sent } = await start((body) => json(body.extensions ? refusal : hello));
  expect((await collect(query$(query))).values).toEqual([hello]);
  await collect(query$(query));
  expect(sent()).toEqual([{ extensions: { persistedQuery } }, { query }, { query }]);
});

it('passes on a second miss, and does not loop', async () => {
  const miss = { errors: [{ message: 'PersistedQueryNotFound' }] };
  const { query$, sent } = await start(() => json(miss));
  expect((await collect(query$(query))).values).toEqual([miss]);
  expect(sent()).toHaveLength(2);
});

it('does not repeat an operation that ran, whatever its errors say', async () => {
  const result = { data: { hello: null }, errors: [{ message: 'PersistedQueryNotFound' }] };
  const { query$, sent } = await start(() => json(result));
  expect((await collect(query$(query))).values).toEqual([result]);
  expect(sent()).toHaveLength(1);
});

it('hashes a document once, with the given function', async () => {
  const sha256 = jest.fn(() => 'abc');
  const { query$, sent } = await start(() => json(hello), { sha256 });
  await collect(query$(query));
  await collect(query$(query));
  expect(sent().map(({ extensions }) => extensions.persistedQuery.sha256Hash)).toEqual(['abc', 'abc']);
  expect(sha256).toHaveBeenCalledTimes(1);
});
