// Which replies prove that a mutation did not run, so that token refresh may send it again.
import { createClient, httpBatchTransport, httpTransport, sseTransport, TransportConnectionError } from 'rxgql';
import { webSocketTransport, withPersistedQueries, withRetry, withTokenRefresh } from 'rxgql';
import { json, startScripted } from '../servers/scripted.js';
import { fakeSockets } from '../socket/fake-socket.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe } from '../support/observe.js';

const using = closingAfterEach();
const paid = { data: { pay: 1 } };
const coded = (code, more = {}) => ({ errors: [{ message: 'No', extensions: { code }, ...more }] });
const signIn = coded('UNAUTHENTICATED');
const expired = coded('SUBSCRIPTION_JWT_EXPIRED');
const atField = coded('SUBSCRIPTION_JWT_EXPIRED', { path: ['pay'] });
const typed = (status, type, text, then?) => ({ status, headers: { 'content-type': type }, writes: [text], then });
const events = (...results) =>
  typed(200, 'text/event-stream', results.map((result) => `data: ${JSON.stringify(result)}\n\n`).join(''));
const errorEvent = (content) => typed(200, 'text/event-stream', `event: error\ndata: ${JSON.stringify(content)}\n\n`);
const part = (content) => typed(200, 'multipart/mixed', `---\r\n\r\n${JSON.stringify(content)}`);

const recovering = (transport, ...more) => {
  const isExpired = ({ errors }) => errors?.some(({ extensions }) => extensions?.code === 'UNAUTHENTICATED');
  const middleware = [withRetry({ initialDelay: 1 }), withTokenRefresh(() => undefined, { isExpired }), ...more];
  return createClient({ transport, middleware });
};

/** How often a mutation is sent to a server that answers it with `first`, and after that with success. */
async function timesSent(transport, first, options = {}, ...middleware) {
  const success = json(transport === httpBatchTransport ? [paid] : paid);
  const { url, requests } = await using(startScripted(() => (requests.length === 1 ? first : success)));
  await collect(recovering(transport({ url, ...options }), ...middleware).mutate$('mutation { pay }'));
  return requests.length;
}

describe.each([httpTransport, sseTransport, httpBatchTransport])('%p', (transport) => {
  it.each([
    ['a bare 401', { status: 401 }, 2],
    ['a 401 with a page', typed(401, 'text/html', '<h1>Sign in</h1>'), 2],
    ['a 401 with a list of reasons', json([{ message: 'Session expired' }], 401), 2],
    ['a 401 with data: null', json({ data: null, ...signIn }, 401), 2],
    ['a refusal under 403', json(signIn, 403), 2],
    ['a refusal under 200', json(signIn), 2],
    ['an expiry under 200', json(expired), 2],
    ['a 401 with data', json({ ...paid, ...signIn }, 401), 1],
    ['a 401 with a path', json(atField, 401), 1],
    ['a 401 with more results than were asked for', json([paid, signIn], 401), 1],
    ['a 401 whose JSON is broken', typed(401, 'application/json', '{"data":{"pay":1},"err'), 1],
    ['a 401 whose JSON is cut off', typed(401, 'application/json', '{"exten', 'reset'), 1],
    ['a refusal under 500', json(signIn, 500), 1],
    ['an expiry under 502', json(expired, 502), 1],
    ['a refusal under 429', json(signIn, 429), 1],
    ['an expiry beside data: null', json({ data: null, ...expired }), 1],
    ['a refusal beside data: null', json({ data: null, ...signIn }), 1],
  ])('%s', async (_, first, count) => {
    expect(await timesSent(transport, first)).toBe(count);
  });

  it.each(['onResponse', 'onStart'])('a retryable error from %s does not repeat a mutation', async (name) => {
    const callback = {
      [name]: () => {
        throw new TransportConnectionError('Mine');
      },
    };
    const { url, requests } = await using(startScripted(json(transport === httpBatchTransport ? [paid] : paid)));
    const { error } = await collect(recovering(transport({ url, ...callback })).mutate$('mutation { pay }', callback));
    expect([error.mayHaveRun, requests.length]).toEqual([true, 1]);
  });
});

it.each([
  ['an expiry', events(expired), 2],
  ['an expiry as an error event', errorEvent(expired), 2],
  ['an expiry beside data: null', events({ data: null, ...expired }), 1],
  ['an error event beside data: null', errorEvent({ data: null, ...expired }), 1],
  ['an expiry in and beside an envelope', part({ payload: { data: null, ...expired }, ...expired }), 1],
  ['an error event that only isExpired knows', errorEvent(signIn), 1],
  ['an expiry after a part of the result', events({ data: {}, hasNext: true }, expired), 1],
])('a stream that holds %s', async (_, first, count) => {
  expect(await timesSent(httpTransport, first)).toBe(count);
});

it.each([
  [200, [paid, signIn], [1, 2]],
  [401, [paid, signIn], [1, 2]],
  [401, [{ data: null, errors: [{ message: 'Failed' }] }, signIn], [1, 2]],
  [500, [paid, signIn], [1, 1]],
])('a batch under status %d with the entries %j', async (status, entries, counts) => {
  const answer = ({ body }) => (requests.length === 1 ? json(entries, status) : json(JSON.parse(body).map(() => paid)));
  const { url, requests } = await using(startScripted(answer));
  const { mutate$ } = recovering(httpBatchTransport({ url }));
  const [first] = await Promise.all(['First', 'Second'].map((name) => collect(mutate$(`mutation ${name} { pay }`))));
  expect(['First', 'Second'].map((name) => requests.filter(({ body }) => body.includes(name)).length)).toEqual(counts);
  expect(first.values).toEqual(entries[0] === paid ? [paid] : []);
});

it.each([
  ['the server', {}, 2],
  ["a service behind one of the server's resolvers", { path: ['pay'] }, 1],
])('a persisted query that is unknown to %s', async (_, more, count) => {
  const miss = json({ data: null, ...coded('PERSISTED_QUERY_NOT_FOUND', more) });
  expect(await timesSent(httpTransport, miss, {}, withPersistedQueries())).toBe(count);
});

it.each([
  ['an expiry', [['error', expired.errors]], 2],
  ['an expiry with a path', [['error', atField.errors]], 1],
  ['an expiry beside data: null', [['next', { data: null, ...expired }]], 1],
  ['an outage', [['error', coded('SHUTTING_DOWN').errors]], 1],
  [
    'an expiry after a part of the result',
    [
      ['next', { data: {}, hasNext: true }],
      ['error', expired.errors],
    ],
    1,
  ],
])('a socket that answers with %s', async (_, messages, count) => {
  const { webSocket, sockets, next } = fakeSockets();
  const { mutate$ } = recovering(using(webSocketTransport({ url: 'ws://test', webSocket })));
  observe(mutate$('mutation { pay }'));
  const ack = { type: 'connection_ack' };
  (await next()).open().receive(ack, ...messages.map(([type, payload]) => ({ id: '1', type, payload })));
  if ((await next()) !== sockets[0]) sockets[1].open().receive(ack);
  expect(sockets.flatMap(({ sent }) => sent).filter(({ type }) => type === 'subscribe')).toHaveLength(count);
});

it.each([
  ['a page under 200', () => typed(200, 'text/html', '<p>Thank you</p>')],
  [
    'an error after a redirect',
    ({ method }) => (method === 'POST' ? { status: 303, headers: { location: '/done' } } : { status: 404 }),
  ],
])('says that a mutation may have run if it got %s', async (_, script) => {
  const { url } = await using(startScripted(script));
  const { error } = await collect(recovering(httpTransport({ url })).mutate$('mutation { pay }'));
  expect(error.mayHaveRun).toBe(true);
});
