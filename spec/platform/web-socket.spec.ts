import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { CookieJar } from 'tough-cookie';
import { createClient, webSocketTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { loadUndici } from '#undici';
import { makeCertificates } from '../servers/certificates.js';
import { startGraphQLWs, startWebSocketServer } from '../servers/graphql-ws.js';
import { listen } from '../servers/listen.js';
import { startRelay } from '../servers/relay.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';
import { runScript } from '../support/run-script.js';

const using = closingAfterEach();
const HELLO = [{ data: { hello: 'Hello, world' } }];
const clientOf = (url, options = {}) => createClient({ transport: using(webSocketTransport({ url, ...options })) });
const hello = (url, options = {}) => collect(clientOf(url, options).query$('{ hello }'));

/** A server that answers each upgrade with the given text, and leaves the connection open. */
async function startRefusing(answer: (request) => string) {
  const server = createServer().on('upgrade', (request, socket) => {
    socket.on('error', () => undefined).on('end', () => socket.end());
    socket.resume().write(answer(request));
  });
  return using(listen(server));
}
const page = (status, body) => `HTTP/1.1 ${status} No\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;

describe('a refused upgrade', () => {
  it.each([
    [401, { retryable: false, needsCredentials: true }],
    [403, { retryable: false, needsCredentials: true }],
    [404, { retryable: false }],
    [522, { retryable: true }],
  ])("under %d is classified, and has the server's errors", async (status, facts) => {
    const errors = [{ message: 'not now', extensions: { code: 'NO' } }];
    const { url } = await startRefusing(() => page(status, JSON.stringify({ errors })));
    expect((await hello(url)).error).toMatchObject({ name: 'TransportServerError', status, errors, ...facts });
  });

  it.each([
    ['stalls', 'the start'],
    ['is huge', 'the start'.padEnd(2_000_000)],
  ])('is reported although its body %s', async (_, start) => {
    const { url, sockets } = await startRefusing(() => `HTTP/1.1 502 No\r\ncontent-length: 9000000\r\n\r\n${start}`);
    expect((await hello(url)).error.message).toMatch(/status 502: the start$/);
    await until(() => !sockets.size);
  });
});

describe('what the platform sends itself is kept out of', () => {
  const SECRETS = /fixed-Secret-1|jarred-Secret-2|login-Secret-3|bWU6bG9naW4/;
  const echo = ({ headers }) => `Bad ${headers.cookie} ${headers.authorization}`;

  async function helloWithSecrets(url) {
    const cookieJar = new CookieJar();
    await cookieJar.setCookie('b=jarred-Secret-2', url.replace('ws', 'http'));
    const network = nodeNetwork({ cookies: { a: 'fixed-Secret-1' }, cookieJar });
    return hello(url.replace('//', '//me:login-Secret-3@'), network);
  }

  it('a refusal', async () => {
    const { error } = await helloWithSecrets((await startRefusing((request) => page(403, echo(request)))).url);
    expect(error.message).toContain('Bad a=…; b=… Basic …');
    expect(inspect(error, { depth: 9 })).not.toMatch(SECRETS);
  });

  it('a close reason', async () => {
    const { url, wss } = await using(startWebSocketServer());
    wss.on('connection', (socket, request) => socket.close(4400, echo(request)));
    const { error } = await helloWithSecrets(url);
    expect(error.message).toContain('Bad a=…; b=… Basic …');
    expect(inspect(error, { depth: 9 })).not.toMatch(SECRETS);
  });
});

it.each([
  ['me:100%', 'me:100%'],
  ['me:%C5%BC%3A', 'me:ż:'],
  ['token', 'token:'],
])('sends the login %s as Basic authorization', async (login, sent) => {
  const { url, upgrades } = await using(startGraphQLWs());
  await hello(url.replace('//', `//${login}@`));
  expect(upgrades[0].headers.authorization).toBe(`Basic ${Buffer.from(sent).toString('base64')}`);
});

it('takes a damaged TLS record on a working link for a retryable fault', async () => {
  const { ca, server: tls } = makeCertificates();
  const server = await using(startGraphQLWs({ tls }));
  const relay = await using(startRelay(server.url));
  const { subscribe$ } = clientOf(relay.url, nodeNetwork({ tls: { ca } }));
  const seen = observe(subscribe$('subscription { tick(upTo: 1, hold: true) { id } }'));
  await until(() => seen.values.length);
  relay.damage();
  server.wss.clients.forEach((socket) => socket.ping());
  await seen.done;
  expect(seen.error).toMatchObject({ retryable: true, message: expect.stringMatching(/BAD_RECORD_MAC/) });
});

it("follows the server's subprotocol when a stand-in for undici ignores the dispatcher", async () => {
  const undici = loadUndici();
  class Deaf extends undici.WebSocket {
    constructor(url, { protocols }) {
      super(url, protocols);
    }
  }
  const { WebSocket } = undici;
  using({ close: () => void Object.assign(undici, { WebSocket }) });
  Object.assign(undici, { WebSocket: Deaf });
  expect((await hello((await using(startGraphQLWs())).url)).values).toEqual(HELLO);
});

it("works under the global Event of Angular's server rendering, and leaves that in place", async () => {
  const urls = [(await using(startGraphQLWs())).url, (await startRefusing(() => page(401, ''))).url];
  const printed = await runScript('spec/platform/replaced-event.fixture.ts', ...urls);
  expect(JSON.parse(printed)).toEqual({ outcomes: [HELLO, 401], isStillEmulated: true });
});
