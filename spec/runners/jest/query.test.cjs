/* global afterEach, describe, expect, it, jest */
/* eslint-disable @typescript-eslint/no-require-imports -- Jest runs CommonJS unless it is set up otherwise. */
const { createClient, httpTransport, toData } = require('rxgql');
const { firstValueFrom } = require('rxjs');

const MOCKS = {
  'a plain object': (text, status) => ({
    status,
    headers: new Headers({ 'content-type': 'application/json' }),
    text: async () => text,
  }),
  // React Native's own `fetch` is this package.
  "whatwg-fetch's Response": (text, status) =>
    new (require('whatwg-fetch').Response)(text, { status, headers: { 'content-type': 'application/json' } }),
};

const ask = (document) =>
  firstValueFrom(
    createClient({ transport: httpTransport({ url: '/graphql' }) })
      .query$(document)
      .pipe(toData()),
  );

afterEach(() => {
  delete globalThis.fetch;
  jest.restoreAllMocks();
});

it('runs where there are no text codecs', () => {
  expect([typeof TextDecoder, typeof TextEncoder]).toEqual(['undefined', 'undefined']);
});

describe.each(Object.entries(MOCKS))('with a fetch that gives %s', (_, respond) => {
  it('runs a query', async () => {
    const data = { greeting: 'Ahoy, Åse ⛵ 🌊 100% \ufffd' };
    globalThis.fetch = async () => respond(JSON.stringify({ data }), 200);
    expect(await ask('{ greeting }')).toEqual(data);
  });

  it('runs one where the parts of a URL cannot be read, as in older versions of React Native', async () => {
    for (const part of ['protocol', 'username', 'password', 'host', 'origin', 'pathname', 'search']) {
      jest.spyOn(URL.prototype, part, 'get').mockImplementation(() => {
        throw new Error(`No ${part} here`);
      });
    }
    globalThis.fetch = async () => respond('{"data":{"tide":1}}', 200);
    expect(await ask('{ tide }')).toEqual({ tide: 1 });
  });

  it('reports a failing status', async () => {
    globalThis.fetch = async () => respond('{"errors":[{"message":"Überlastet"}]}', 503);
    await expect(ask('{ greeting }')).rejects.toMatchObject({ status: 503, errors: [{ message: 'Überlastet' }] });
  });
});
