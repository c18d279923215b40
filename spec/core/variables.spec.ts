import { Readable } from 'node:stream';
import {
  createClient,
  httpBatchTransport,
  httpTransport,
  sseTransport,
  withPersistedQueries,
  withSharing,
} from 'rxgql';
import { collect } from '../support/observe.js';

function clientOver(transport, options = {}) {
  const fetch = jest.fn(async (_, { body }) => Response.json(body.startsWith('[') ? [{ data: {} }] : { data: {} }));
  const middleware = [withSharing(), withPersistedQueries()];
  return { fetch, ...createClient({ transport: transport({ url: '/', fetch, ...options }), middleware }) };
}

describe.each([httpTransport, sseTransport, httpBatchTransport])('%p', (transport) => {
  it.each([
    ['Map', () => new Map([['a', 1]])],
    ['Set', () => new Set([1])],
    ['Promise', () => Promise.resolve(1)],
    ['stream', () => Readable.from(['a'])],
    ['stream', () => new ReadableStream()],
  ])('refuses a %s in the variables before sending', async (kind, make) => {
    const { query$, fetch } = clientOver(transport);
    const { error } = await collect(query$('{ a }', { variables: { input: { list: [make()] } } }));
    expect(error).toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining(`${kind} at variables.input.list.0`),
    });
    expect(fetch).not.toHaveBeenCalled();
  });

  it('leaves a Set to a custom json', async () => {
    const stringify = (value) => JSON.stringify(value, (_, each) => (each instanceof Set ? [...each] : each));
    const { query$, fetch } = clientOver(transport, { json: { parse: JSON.parse, stringify } });
    await collect(query$('{ a }', { variables: { ids: new Set([1, 2]) } }));
    expect(fetch.mock.calls[0][1].body).toContain('"ids":[1,2]');
  });
});
