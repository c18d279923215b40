import { createClient, httpTransport, sseTransport } from 'rxgql';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const using = closingAfterEach();
const tick = { data: { tick: 1 } };
const SSE = 'text/event-stream';
const events = {
  headers: { 'content-type': SSE },
  writes: [`event: next\ndata: ${JSON.stringify(tick)}\n\nevent: complete\n\n`],
};
const deferOnly = { headers: { 'content-type': 'multipart/mixed;boundary="-";deferSpec=20220824' }, then: 'hold' };
const errors = (error) => ({ errors: [error] });

/** A server that answers `bare` to a request for server-sent events alone, and `broad` to any other. */
async function setUp(broad, bare, options = {}, transport = httpTransport) {
  const { url, requests } = await using(startScripted(({ headers }) => (headers.accept === SSE ? bare : broad)));
  const onStart = jest.fn();
  const { subscribe$ } = createClient({ transport: transport({ url, ...options }) });
  const tries = () => requests.map(({ headers }) => (headers.accept === SSE ? 'bare' : 'broad'));
  return { onStart, tries, subscribe: () => collect(subscribe$('subscription { tick }', { onStart })) };
}

it.each([
  ['its publisher, as Spring does', json({ data: { upstreamPublisher: { prefetch: -1 } } })],
  ['a call for a socket, as Ariadne does', json(errors({ message: 'Use a WebSocket' }), 400)],
  ['404, as graphql-sse does', { status: 404 }],
  ['a stream for @defer, as gqlgen does', deferOnly],
  ['406', { status: 406 }],
  ['null', json({ data: { tick: null } })],
])('finds the header for a server that answers the broad one with %s, and remembers it', async (_, broad) => {
  const { subscribe, tries, onStart } = await setUp(broad, events);
  expect([await subscribe(), await subscribe()]).toEqual(Array(2).fill({ values: [tick], completed: true }));
  expect(tries()).toEqual(['broad', 'bare', 'bare']);
  expect(onStart).toHaveBeenCalledTimes(2);
});

it.each([
  ['null', json({ data: { tick: null } })],
  ['406', { status: 406 }],
  ['a stream for @defer', deferOnly],
  [
    'an error for the null',
    json({
      data: null,
      ...errors({ message: 'Cannot return null for non-nullable field Subscription.tick.', path: ['tick'] }),
    }),
  ],
])('names the remedy when the answer to both is %s', async (_, answer) => {
  const { subscribe, onStart } = await setUp(answer, answer);
  expect(await subscribe()).toMatchObject({
    values: [],
    error: { retryable: false, needsSocket: true, message: expect.stringContaining('try webSocketTransport') },
  });
  expect(onStart).not.toHaveBeenCalled();
});

it('delivers a lone event that came as JSON, and then fails without asking again', async () => {
  const { subscribe, tries } = await setUp(json(tick), events);
  expect(await subscribe()).toMatchObject({ values: [tick], error: { retryable: false, needsSocket: true } });
  expect(tries()).toEqual(['broad']);
});

it.each([{ status: 406 }, { status: 500 }])('keeps the first refusal when the second request gets %j', async (bare) => {
  const refusal = errors({ message: 'Too many subscriptions' });
  expect(await (await setUp(json(refusal), bare)).subscribe()).toEqual({ values: [refusal], completed: true });
});

it('does not take an outage during the second request for a final refusal', async () => {
  const { error } = await (await setUp({ status: 404 }, { status: 503 })).subscribe();
  expect(error).toMatchObject({ status: 503, retryable: true });
});

it.each([
  [
    'an error in the document',
    json(errors({ message: 'No such field', locations: [{ line: 1, column: 1 }] }), 400),
    {},
  ],
  ['a coded refusal', json(errors({ message: 'Sign in', extensions: { code: 'UNAUTHENTICATED' } })), {}],
  ['an outage', { status: 503 }, {}],
  ['the option accept', { status: 406 }, { accept: 'multipart/mixed' }],
  ['an Accept among the headers', { status: 406 }, { headers: { Accept: 'multipart/mixed' } }],
])('asks only once after %s', async (_, broad, options) => {
  const { subscribe, tries } = await setUp(broad, events, options);
  await subscribe();
  expect(tries()).toEqual(['broad']);
});

it('is not done by sseTransport', async () => {
  const { subscribe, tries } = await setUp(events, { status: 404 }, {}, sseTransport);
  expect((await subscribe()).error.status).toBe(404);
  expect(tries()).toEqual(['bare']);
});

it('goes back to the broad header when the server is replaced', async () => {
  const [broad, bare] = [{ status: 404 }, { ...events, status: 200 }];
  const { subscribe, tries } = await setUp(broad, bare);
  await subscribe();
  Object.assign(broad, bare);
  bare.status = 406;
  bare.writes = [];
  expect((await subscribe()).values).toEqual([tick]);
  expect(tries()).toEqual(['broad', 'bare', 'bare', 'broad']);
});

it('asks again for a subscription whose refusal comes after another has found the header', async () => {
  const refusal = json(errors({ message: 'Use a WebSocket' }), 400);
  const slowRefusal = { ...refusal, writes: [...Array(100).fill(' '), ...refusal.writes] };
  const broad = [refusal, slowRefusal];
  const { url } = await using(startScripted(({ headers }) => (headers.accept === SSE ? events : broad.shift())));
  const tick$ = createClient({ transport: httpTransport({ url }) }).subscribe$('subscription { tick }');
  expect(await Promise.all([collect(tick$), collect(tick$)])).toEqual(
    Array(2).fill({ values: [tick], completed: true }),
  );
});
