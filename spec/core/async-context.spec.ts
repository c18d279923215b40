// On a server, each operation reads its headers in its own async context, whatever it has waited for.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSchema } from 'graphql';
import { createClient, httpBatchTransport, httpTransport, retryWithBackoff, webSocketTransport } from 'rxgql';
import { withPersistedQueries, withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { apiKeyAuth, appSyncTransport } from 'rxgql/appsync';
import { withValidation } from 'rxgql/schema';
import { identity, map, share, tap, timer } from 'rxjs';
import { fakeSockets } from '../socket/fake-socket.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const USERS = ['ada', 'ben', 'cy'];
const users = new AsyncLocalStorage<string>();
const headers = () => ({ user: users.getStore() });
const asEachUser = (action) => USERS.map((user) => users.run(user, () => action(user)));

/** Emits once for all its subscribers, in the context of the first. */
const sharedWait$ = () => timer(10).pipe(share());
const untilWoken = () => ({ initialDelay: 60_000, wake$: sharedWait$() });
const schema = buildSchema('type Query { me: String } type Mutation { me: String }');

/** With `firstStatus`, the server first answers each user with that. */
it.each([
  ['the first user', () => ({ user$: sharedWait$().pipe(map(() => 'service')) })],
  ['a refresh', () => ({ firstStatus: 401, middleware: [withTokenRefresh(() => sleep(10))] })],
  ["withRetry's wake$", () => ({ firstStatus: 0, middleware: [withRetry(untilWoken())] })],
  ["retryWithBackoff's wake$", () => ({ firstStatus: 0, operator: retryWithBackoff(untilWoken()) })],
  ['a schema', () => ({ middleware: [withValidation(timer(10).pipe(map(() => schema)))] })],
  [
    "an earlier operation's hash",
    () => {
      const delays = [20, 0, 0];
      return { middleware: [withPersistedQueries({ sha256: () => sleep(delays.shift(), 'hash') })] };
    },
  ],
])('after waiting for %s', async (_, arrange) => {
  const { firstStatus, operator = identity, ...options } = arrange();
  const asked = new Set();
  const fetch = async (_, { headers, body }) => {
    const { asker } = JSON.parse(body).variables;
    const isFirst = asked.size < asked.add(asker).size;
    if (isFirst && firstStatus === 0) throw Object.assign(new Error('refused'), { code: 'ECONNREFUSED' });
    return Response.json(isFirst && firstStatus ? {} : { data: { me: headers.user } }, {
      status: (isFirst && firstStatus) || 200,
    });
  };
  const { mutate$ } = createClient({ transport: httpTransport({ url: '/', fetch, headers }), ...options });
  const outcomes = asEachUser((asker) => collect(mutate$('mutation { me }', { variables: { asker } }).pipe(operator)));
  expect((await Promise.all(outcomes)).map(({ values }) => values[0]?.data.me)).toEqual(USERS);
});

describe('what follows a result runs in the context of its own subscriber', () => {
  /** The user in whose context each one's start and result arrive. */
  const contextsOf = (query$, document = '{ me }') =>
    asEachUser(() => {
      const seen = [];
      const note = () => seen.push(users.getStore());
      observe(query$(document, { onStart: note }).pipe(tap(note)));
      return seen;
    });
  const OWN = USERS.map((user) => [user, user]);
  const me = { data: { me: 'anyone' } };

  it.each([
    ['in a batch', (fetch) => ({ transport: httpBatchTransport({ url: '/', fetch }) }), [me, me, me]],
    [
      'when it is shared',
      (fetch) => ({ transport: httpTransport({ url: '/', fetch }), middleware: [withSharing()] }),
      me,
    ],
  ])('%s', async (_, options, answer) => {
    const seen = contextsOf(createClient(options(async () => Response.json(answer))).query$);
    await until(() => seen.flat().length === 6);
    expect(seen).toEqual(OWN);
  });

  it('on one socket', async () => {
    const { webSocket, next } = fakeSockets();
    const seen = contextsOf(
      createClient({ transport: using(webSocketTransport({ url: 'ws://test', webSocket })) }).query$,
    );
    const results = ['1', '2', '3'].map((id) => ({ id, type: 'next', payload: me }));
    (await next()).open().receive({ type: 'connection_ack' }, ...results);
    expect(seen).toEqual(OWN);
  });
});

it("authorises each AppSync subscription in its own context, not the socket's", async () => {
  const { webSocket, next } = fakeSockets();
  const auth = apiKeyAuth(() => users.getStore());
  const { subscribe$ } = createClient({
    transport: using(appSyncTransport({ url: 'https://test/graphql', auth, webSocket })),
  });
  asEachUser(() => observe(subscribe$('subscription { me }')));
  const { sent } = (await next()).open().receive({ type: 'connection_ack' });
  expect(sent.slice(1).map(({ payload }) => payload.extensions.authorization['x-api-key'])).toEqual(USERS);
});
