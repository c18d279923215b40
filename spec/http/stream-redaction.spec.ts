import { createClient, httpTransport } from 'rxgql';
import { collect } from '../support/observe.js';
import { bytesOf } from './chunks.js';

const TOKEN = 'k9Zq7-made-up-4xW2';
const EVENTS = 'text/event-stream';
const PARTS = 'multipart/mixed';
const part = (content) => `---\r\n\r\n${content}\r\n-----`;

it.each([
  ['an unreadable line', EVENTS, `bad ${TOKEN}\n`],
  ['an unknown event', EVENTS, `event: ${TOKEN}\n\n`],
  ['an error event', EVENTS, `event: error\ndata: ${TOKEN}\n\n`],
  ['invalid UTF-8', EVENTS, `data: ${TOKEN} ~\n\n`],
  ['an event that is too large', EVENTS, `data: ${TOKEN} ${'x'.repeat(200)}`],
  ['broken JSON', PARTS, part(`{${TOKEN}}`)],
  ['JSON that is no result', PARTS, part(`{"a":"${TOKEN}"}`)],
  ['errors beside the payload', PARTS, part(`{"payload":null,"errors":["${TOKEN}"]}`)],
  ['an outage', PARTS, part(`{"errors":[{"message":"${TOKEN}","extensions":{"code":"SHUTTING_DOWN"}}]}`)],
  ['JSON outside a part', PARTS, `{"a":"${TOKEN}"}\r\n-----`],
  ['an endless preamble', PARTS, `${TOKEN} ${'x'.repeat(20_000)}`],
])('keeps an echoed credential out of the error for %s', async (_, type, text) => {
  const body = bytesOf(text).map((byte) => (byte === '~'.charCodeAt(0) ? 0xff : byte));
  const transport = httpTransport({
    url: 'http://127.0.0.1/',
    headers: { authorization: `Bearer ${TOKEN}` },
    maxMessageSize: 200,
    fetch: async () => new Response(body, { headers: { 'content-type': type } }),
  });
  const { error } = await collect(createClient({ transport }).subscribe$('subscription { a }'));
  expect(error.message).toContain('…');
  expect(error.message + JSON.stringify(error)).not.toContain(TOKEN.slice(0, 8));
});
