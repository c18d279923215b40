import { Readable } from 'node:stream';
import {
  createClient,
  httpBatchTransport,
  httpTransport,
  retryWithBackoff,
  sseTransport,
  TransportConnectionError,
  webSocketTransport,
  withRetry,
  withPersistedQueries,
  withSharing,
} from 'rxgql';
import { appSyncTransport, apiKeyAuth } from 'rxgql/appsync';
import { phoenixTransport } from 'rxgql/phoenix';
import { mockTransport } from 'rxgql/testing';
import { identity, NEVER, of, throwError } from 'rxjs';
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

const url = 'https://api.test/graphql';

describe.each([
  ['httpTransport', (options) => httpTransport({ url, ...options })],
  ['httpBatchTransport', (options) => httpBatchTransport({ url, ...options })],
  ['singleConnection', (options) => sseTransport({ url, singleConnection: true, ...options })],
  ['webSocketTransport', (options) => webSocketTransport({ url, ...options })],
  ['phoenixTransport', (options) => phoenixTransport({ url, ...options })],
  ['appSyncTransport', (options) => appSyncTransport({ url, auth: apiKeyAuth('key'), ...options })],
])('%s', (_, connect) => {
  it.each([
    ['number NaN', NaN],
    ['number Infinity', Infinity],
    ['number -Infinity', -Infinity],
    ['invalid Date', new Date('soon')],
  ])('refuses the %s, also with a custom json that would write null', async (kind, value) => {
    const send = jest.fn();
    for (const json of [undefined, { parse: JSON.parse, stringify: JSON.stringify }]) {
      const { query$ } = createClient({ transport: connect({ fetch: send, webSocket: send, json }) });
      for (const document of ['mutation { a }', 'subscription { a }']) {
        const { error } = await collect(query$(document, { variables: { patch: [value] } }));
        expect(error).toMatchObject({
          name: 'TypeError',
          message: expect.stringContaining(`${kind} at variables.patch.0`),
        });
      }
    }
    expect(send).not.toHaveBeenCalled();
  });
});

it('leaves an infinity to a custom json that can write it', async () => {
  const stringify = (value) => JSON.stringify(value, (_, each) => (each === Infinity ? 'Infinity' : each));
  const { query$, fetch } = clientOver(httpTransport, { json: { parse: JSON.parse, stringify } });
  await collect(query$('{ a }', { variables: { limit: Infinity } }));
  expect(fetch.mock.calls[0][1].body).toContain('"limit":"Infinity"');
});

it.each([httpTransport, httpBatchTransport])(
  '%p sends mutations in order, though their headers come out of order',
  async (transport) => {
    const delays = [30, 15, 0];
    const headers = () => new Promise((resolve) => setTimeout(resolve, delays.shift(), {}));
    const { mutate$, fetch } = clientOver(transport, { headers, maxSize: 1 });
    await Promise.all([1, 2, 3].map((id) => collect(mutate$('mutation { a }', { variables: { id } }))));
    expect(fetch.mock.calls.map(([, { body }]) => [JSON.parse(body)].flat()[0].variables.id)).toEqual([1, 2, 3]);
  },
);

describe('the request', () => {
  class Booking {
    berth = 1;
  }
  class Money {
    #cents = 5;
    currency = 'EUR';
    format() {
      return this.#cents;
    }
  }

  it('holds the variables, extensions and headers as they were at subscribing', () => {
    const transport = mockTransport(() => NEVER);
    const given = () => ({
      variables: { booking: new Booking(), list: [{ at: new Date(0) }], ...JSON.parse('{"__proto__":{"a":1}}') },
      extensions: { trace: 1 },
      headers: { tenant: 'a' },
    });
    const options = given();
    createClient({ transport }).query$('{ a }', options).subscribe();
    options.variables.booking.berth = 2;
    options.variables.list[0].at.setTime(9);
    options.variables.list.push(1);
    options.extensions.trace = options.headers.tenant = 'b';
    const [{ variables, extensions, headers }] = transport.requests;
    expect(JSON.stringify({ variables, extensions, headers })).toBe(JSON.stringify(given()));
    expect(variables.booking).toBeInstanceOf(Booking);
  });

  it('holds the very files, and the very objects whose class has methods', () => {
    const transport = mockTransport(() => NEVER);
    const variables = { file: new Blob([]), price: new Money() };
    createClient({ transport }).query$('{ a }', { variables }).subscribe();
    expect(transport.requests[0].variables.file).toBe(variables.file);
    expect(transport.requests[0].variables.price).toBe(variables.price);
  });

  const backoff = { initialDelay: 1 };

  it.each([
    ['withRetry', [withRetry(backoff)], identity],
    ['retryWithBackoff', [], retryWithBackoff(backoff)],
  ])('of a mutation is the same when %s repeats it, and new for a new subscriber', async (_, middleware, operator) => {
    const refused$ = throwError(() => new TransportConnectionError('refused'));
    const transport = mockTransport((_, index) => (index === 0 ? refused$ : of({ data: {} })));
    const variables = { berth: 1 };
    const book$ = createClient({ transport, middleware }).mutate$('mutation { a }', { variables }).pipe(operator);
    const first = collect(book$);
    variables.berth = 2;
    await first;
    await collect(book$);
    expect(transport.requests.map((request) => request.variables.berth)).toEqual([1, 1, 2]);
  });
});
