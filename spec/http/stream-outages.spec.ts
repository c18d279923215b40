import { createClient, httpTransport } from 'rxgql';
import { collect } from '../support/observe.js';

const errors = [{ message: 'connect ECONNREFUSED', extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }];
const events = (type, data) => `event: ${type}\ndata: ${JSON.stringify(data)}\n\nevent: complete\n\n`;
const parts = (part) => `---\r\n\r\n${JSON.stringify(part)}\r\n-----`;

function run(document, type, body) {
  const fetch = async () => new Response(body, { headers: { 'content-type': type } });
  return collect(createClient({ transport: httpTransport({ url: 'http://127.0.0.1/', fetch }) }).query$(document));
}

it.each([
  ['a next event', 'text/event-stream', events('next', { data: {}, errors })],
  ['an error event', 'text/event-stream', events('error', errors)],
  ['a payload', 'multipart/mixed', parts({ payload: { errors } })],
  ['errors beside a payload', 'multipart/mixed', parts({ payload: null, errors })],
])('can retry a subscription whose subgraph is down, according to %s', async (_, type, body) => {
  expect(await run('subscription { a }', type, body)).toMatchObject({ values: [], error: { retryable: true, errors } });
});

it('gives the same errors to a query as its result', async () => {
  const outcome = await run('{ a }', 'text/event-stream', events('next', { errors }));
  expect(outcome).toMatchObject({ values: [{ errors }], completed: true });
});
