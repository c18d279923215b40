// withSharing must never give one user another's data, wherever on the way to the server the token is added.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as turn } from 'node:timers/promises';
import { createClient, httpBatchTransport, httpTransport, isSubscription, split, sseTransport } from 'rxgql';
import { withPersistedQueries, withRetry, withSharing } from 'rxgql';
import { apiKeyAuth, appSyncTransport } from 'rxgql/appsync';
import { NEVER } from 'rxjs';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const user = new AsyncLocalStorage<string>();
const headers = () => ({ 'x-api-key': user.getStore() });
const slowHeaders = () => turn().then(headers);

function whoAsks({ headers, body }) {
  const result = { data: { me: headers['x-api-key'] } };
  if (!body.includes('subscription')) return json(body.startsWith('[') ? JSON.parse(body).map(() => result) : result);
  return {
    headers: { 'content-type': 'text/event-stream' },
    writes: [`data: ${JSON.stringify(result)}\n\n`],
    then: 'hold',
  };
}

const addsToken = (next) => (request) => next({ ...request, headers });

it.each([
  ['httpTransport', (url) => httpTransport({ url, headers }), []],
  ['asynchronous headers', (url) => httpTransport({ url, headers: slowHeaders }), []],
  ['sseTransport', (url) => sseTransport({ url, headers }), []],
  ['httpBatchTransport', (url) => httpBatchTransport({ url, headers, maxSize: 1 }), []],
  ['appSyncTransport', (url) => appSyncTransport({ url, auth: apiKeyAuth(() => user.getStore()) }), []],
  ['split', (url) => split(isSubscription, () => NEVER, httpTransport({ url, headers })), []],
  ['middleware that adds the token', (url) => httpTransport({ url }), [addsToken]],
  ['asynchronous middleware', (url) => httpTransport({ url, headers }), [withRetry(), withPersistedQueries()]],
  ['a second withSharing', (url) => httpTransport({ url, headers }), [withSharing()]],
])('shares a query only between the same user, with %s', async (_, transport, inner) => {
  const { url, requests } = await using(startScripted(whoAsks));
  const { query$ } = createClient({ transport: transport(url), middleware: [withSharing(), ...inner] });
  const users = ['ada', 'bob', 'ada', 'bob', 'ada'];
  const outcomes = await Promise.all(users.map((name) => user.run(name, () => collect(query$('{ me }')))));
  expect(outcomes).toEqual(users.map((me) => ({ values: [{ data: { me } }], completed: true })));
  expect(requests).toHaveLength(2);
});

it('gives the next user a subscription of their own, and ends each with its last subscriber', async () => {
  const { url, requests } = await using(startScripted(whoAsks));
  const { subscribe$ } = createClient({ transport: httpTransport({ url, headers }), middleware: [withSharing()] });
  const onStart = jest.fn();
  const watch = (name) => user.run(name, () => observe(subscribe$('subscription { me }', { onStart })));

  const first = watch('ada');
  await until(() => first.values.length);
  const [second, other] = [watch('ada'), watch('bob')];
  await until(() => other.values.length);
  expect([second.values, other.values]).toEqual([[], [{ data: { me: 'bob' } }]]);
  expect(onStart).toHaveBeenCalledTimes(3);

  first.unsubscribe();
  other.unsubscribe();
  await until(() => requests[1].closed);
  expect(requests.map(({ closed }) => closed)).toEqual([false, true]);
  second.unsubscribe();
  await until(() => requests[0].closed);
});

describe.each([
  ["the request's own", (session) => ({ headers: () => ({ 'x-api-key': session.user }) }), undefined],
  ["the transport's", () => ({}), () => ({ 'x-api-key': user.getStore().user })],
])('a shared subscription that retries, with %s headers', (_, optionsOf, headers) => {
  it.each([
    ['the first subscriber', ['ada', 'guest', 'guest'], 2],
    ['one who joined', ['guest', 'ada', 'guest'], 2],
    ['no one', ['guest', 'guest', 'guest'], 1],
  ])('gives each their own events after those of %s have changed', async (_, names, streams) => {
    const server = await using(startScripted(whoAsks));
    const middleware = [withSharing(), withRetry({ initialDelay: 1 })];
    const { subscribe$ } = createClient({ transport: httpTransport({ url: server.url, headers }), middleware });
    const sessions = names.map(() => ({ user: 'guest' }));
    const all = sessions.map((session) =>
      user.run(session, () => observe(subscribe$('subscription { me }', optionsOf(session)))),
    );
    using({ close: () => all.forEach((seen) => seen.unsubscribe()) });
    await until(() => all.every(({ values }) => values.length === 1));

    sessions.forEach((session, index) => (session.user = names[index]));
    server.cut();
    await until(() => all.every(({ values }) => values.length === 2));
    expect(all.map(({ values }) => values[1].data.me)).toEqual(names);
    expect(server.requests).toHaveLength(1 + streams);
  });
});
