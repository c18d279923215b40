// A credentials callback that cannot reach the network is retried, on every transport, with its own error.
import { createServer } from 'node:net';
import { createClient as createWsClient } from 'graphql-ws';
import { createClient, fromGraphQLWs, httpTransport, retryWithBackoff, webSocketTransport } from 'rxgql';
import { httpBatchTransport, sseTransport } from 'rxgql';
import { appSyncTransport, tokenAuth } from 'rxgql/appsync';
import { phoenixTransport } from 'rxgql/phoenix';
import { WebSocket } from 'ws';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { listen } from '../servers/listen.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const using = closingAfterEach();
const coded = (code) => Object.assign(new Error(code), { code });

/** Runs an operation whose callback always fails with `thrown`, and gives how often that was asked. */
async function timesAsked(connect, thrown, document = 'subscription { n }') {
  const keys = Object.keys(thrown);
  const callback = jest.fn(() => Promise.reject(thrown));
  const { url } = await using(startGraphQLWs());
  const { query$ } = createClient({ transport: connect(url.replace(/^ws/, 'http'), callback) });
  const { error } = await collect(query$(document).pipe(retryWithBackoff({ initialDelay: 1, maxRetries: 1 })));
  expect(error).toBe(thrown);
  expect(Object.keys(thrown)).toEqual(keys);
  return callback.mock.calls.length;
}

const overHttp = (url, headers) => httpTransport({ url, headers });

it.each([
  ["Chromium's", new TypeError('Failed to fetch'), 2],
  ["Firefox's", new TypeError('NetworkError when attempting to fetch resource.'), 2],
  ["Safari's", new TypeError('Load failed'), 2],
  ["React Native's", new TypeError('Network request failed'), 2],
  ["axios's", new Error('Network Error'), 2],
  ["HttpClient's", { name: 'HttpErrorResponse', message: 'Http failure response', status: 0 }, 2],
  ["AbortSignal.timeout's", new DOMException('The operation timed out', 'TimeoutError'), 2],
  ['a wrapped', new Error('No token', { cause: coded('ENETUNREACH') }), 2],
  ['a rejected certificate as the', new TypeError('fetch failed', { cause: coded('CERT_HAS_EXPIRED') }), 1],
  ['a bug as the', new TypeError('Cannot read properties of undefined'), 1],
  ['a like-sounding', new Error('Upload failed'), 1],
  ['a refusal as the', { name: 'HttpErrorResponse', message: 'Http failure response', status: 401 }, 1],
  ['an explicitly final', Object.assign(new TypeError('Failed to fetch'), { retryable: false }), 1],
])('%s error', async (_, thrown, count) => {
  expect(await timesAsked(overHttp, thrown)).toBe(count);
});

it('survives an error that is its own cause', async () => {
  const thrown = new Error('Round');
  expect(await timesAsked(overHttp, Object.assign(thrown, { cause: thrown }))).toBe(1);
});

describe.each([
  ['httpTransport', overHttp],
  ['httpBatchTransport', (url, headers) => httpBatchTransport({ url, headers })],
  ['singleConnection', (url, headers) => sseTransport({ url, headers, singleConnection: true })],
  ['webSocketTransport', (url, connectionParams) => webSocketTransport({ url, connectionParams })],
  ["a socket's url", (_, url) => webSocketTransport({ url })],
  ['phoenixTransport', (url, params) => phoenixTransport({ url, params })],
  ['appSyncTransport', (url, token) => appSyncTransport({ url, auth: tokenAuth(token) })],
])('%s', (_, connect) => {
  it.each(['subscription { n }', 'mutation { n }'])("retries %s after Node's own failed fetch", async (document) => {
    const closed = await listen(createServer());
    await closed.close();
    const thrown = await fetch(closed.url).catch((error) => error);
    expect(await timesAsked(connect, thrown, document)).toBe(2);
  });
});

it("makes the error of a graphql-ws client's connectionParams retryable too", async () => {
  const thrown = new TypeError('Failed to fetch');
  const { url } = await using(startGraphQLWs());
  const connectionParams = () => Promise.reject(thrown);
  const transport = fromGraphQLWs(
    createWsClient({ url, connectionParams, webSocketImpl: WebSocket, retryAttempts: 0 }),
  );
  const { error } = await collect(createClient({ transport }).query$('{ hello }'));
  expect([error === thrown, error.retryable]).toEqual([true, true]);
});
