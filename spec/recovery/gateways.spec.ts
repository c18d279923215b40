// What gateways say about an outage or a token, over real connections. The servers are stand-ins.
import { subjects } from '../contract/subjects.js';
import { inspect } from 'node:util';
import { GraphQLError } from 'graphql';
import { createClient, httpTransport, retryWithBackoff, sseTransport, webSocketTransport } from 'rxgql';
import { withTokenRefresh } from 'rxgql';
import { take } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const own = closingAfterEach();
const TICKS = 'subscription { tick }';
const retry = retryWithBackoff({ initialDelay: 1 });
const tick = (n: number) => ({ data: { tick: n } });
const failure = (message: string, code?: string) => ({ errors: [{ message, extensions: { code } }] });

const events = (...results: object[]) => ({
  headers: { 'content-type': 'text/event-stream' },
  writes: [...results.map((result) => `event: next\ndata: ${JSON.stringify(result)}\n\n`), 'event: complete\n\n'],
});

it.each([
  [failure('Unexpected error', 'SUBGRAPH_GONE'), false],
  [failure('Unexpected error', 'SUBGRAPH_SUBSCRIPTION_SSE_STREAM_ERROR'), false],
  [failure('upstream service error', 'DOWNSTREAM_SERVICE_ERROR'), false],
  [failure('no heartbeat', 'SUBSCRIPTION_HEARTBEAT_ERROR'), false],
  [failure('Something new', 'NOT_IN_ANY_TABLE'), true],
])('a subscription outlives %j, with endless %s', async (outage, endless) => {
  const replies = [events(tick(1), outage), json(outage), events(tick(2))];
  const { url } = own(await startScripted(() => replies.shift()));
  const ticks$ = createClient({ transport: sseTransport({ url }) }).subscribe$(TICKS, { endless });
  expect((await collect(ticks$.pipe(retry, take(2)))).values).toEqual([tick(1), tick(2)]);
});

describe.each(subjects)('endless over $name', ({ start, connect, neverCompletes }) => {
  async function setUp() {
    const server = own(await start());
    own({ close: () => server.dispose?.() });
    return (document) => createClient({ transport: connect(server) }).subscribe$(document, { endless: true });
  }

  it('delivers the rejection of a document, and completes', async () => {
    const seen = await collect((await setUp())('subscription { nope }').pipe(retry));
    expect(seen).toMatchObject({ values: [{ errors: [{}] }], completed: true });
  });

  if (neverCompletes) return;
  it('subscribes again after a completion', async () => {
    const seen = await collect((await setUp())('subscription { tick(upTo: 1) { id } }').pipe(retry, take(2)));
    expect(seen.values).toEqual([1, 1].map((id) => ({ data: { tick: { id } } })));
  });
});

it('endless quotes an outage without the credentials that it echoes', async () => {
  const headers = { authorization: 'Bearer k7Qx91zzPw0a' };
  const outage = failure(`Lost the upstream of ${headers.authorization}`);
  const http = own(await startScripted(events(outage)));
  const socket = own(await startGraphQLWs({ onSubscribe: () => [new GraphQLError(outage.errors[0].message)] }));
  for (const transport of [
    httpTransport({ url: http.url, headers }),
    own(webSocketTransport({ url: socket.url, connectionParams: headers })),
  ]) {
    const { error } = await collect(createClient({ transport }).subscribe$(TICKS, { endless: true }));
    expect(error).toMatchObject({ retryable: true, message: expect.stringContaining('Lost the upstream') });
    expect(inspect(error, { depth: 5 })).not.toContain('k7Qx91');
  }
});

describe('withTokenRefresh', () => {
  async function run(refusal, document = '{ up }') {
    let token = 'stale';
    const script = ({ headers }) => (headers.authorization === 'fresh' ? json({ data: { up: true } }) : refusal);
    const { url, requests } = own(await startScripted(script));
    const transport = httpTransport({ url, headers: () => ({ authorization: token }) });
    const middleware = [withTokenRefresh(() => (token = 'fresh'))];
    const { values } = await collect(createClient({ transport, middleware }).query$(document));
    return { values, token, sent: requests.length };
  }
  const atField = (message: string) => json({ data: { up: null }, errors: [{ message, path: ['up'] }] });

  it.each([
    ["Hive Router's 403", json(failure('failed to decode token', 'MISSING_JWT'), 403)],
    ['a 403 that says so', json(failure('The access token has expired'), 403)],
    ["a proxy's 403", { status: 403, writes: ['Jwt is expired'] }],
    ["Apollo Server's 500", json(failure('Context creation failed: jwt expired'), 500)],
    ["Hasura's 200", json(failure('Could not verify JWT: JWTExpired', 'invalid-jwt'))],
    ["a resolver's error", atField('Signature has expired')],
  ])('renews the token after %s', async (_, refusal) => {
    expect(await run(refusal)).toEqual({ values: [{ data: { up: true } }], token: 'fresh', sent: 2 });
  });

  it.each([
    ['a plain 403', json(failure('Not for you', 'FORBIDDEN'), 403)],
    ['an error about another token', atField('The invitation token has expired')],
  ])('does not after %s', async (_, refusal) => {
    expect(await run(refusal)).toMatchObject({ token: 'stale', sent: 1 });
  });

  it('does not repeat a mutation whose resolver reports the expiry', async () => {
    expect(await run(atField('jwt expired'), 'mutation { up }')).toMatchObject({ token: 'fresh', sent: 1 });
  });
});
