import { buildSchema } from 'graphql';
import { createClient, httpTransport, withPersistedQueries, withTrustedDocuments } from 'rxgql';
import { appSyncTransport, tokenAuth } from 'rxgql/appsync';
import { phoenixTransport } from 'rxgql/phoenix';
import { localTransport, withScalars, withValidation } from 'rxgql/schema';
import { queryStore } from 'rxgql/store';
import { mockTransport } from 'rxgql/testing';
import { of } from 'rxjs';
import { json, startScripted } from '../servers/scripted.js';
import { fakeSockets } from '../socket/fake-socket.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe } from '../support/observe.js';

const own = closingAfterEach();
const HASH_ONLY = { __meta__: { hash: 'abc' } } as never;
const trusted = withTrustedDocuments({ format: 'documentId' });

it('sends the id and no text, even beside withPersistedQueries', async () => {
  const { url, requests } = own(await startScripted(json({ errors: [{ message: 'PersistedQueryNotFound' }] })));
  const middleware = [withTrustedDocuments({ format: 'documentId', id: () => 'abc' }), withPersistedQueries()];
  const { query$ } = createClient({ transport: httpTransport({ url, useGet: true }), middleware });
  await collect(query$('query Up { up }', { variables: {} }));
  expect(requests.map((request) => request.url.split('?')[1])).toEqual(['documentId=abc&operationName=Up']);
});

it('takes the kind of a document that has only a hash from the method', () => {
  const transport = mockTransport(() => of({ data: {} }));
  const { query$, mutate$, subscribe$ } = createClient({ transport, middleware: [trusted] });
  for (const execute of [query$, mutate$, subscribe$]) execute(HASH_ONLY).subscribe();
  expect(transport.requests.map(({ kind }) => kind)).toEqual(['query', 'mutation', 'subscription']);
});

it.each([
  ['query Up { up }', [trusted], 'The query Up has no id'],
  [HASH_ONLY, [], 'without withTrustedDocuments'],
])('does not send %j', async (document, middleware, words) => {
  const transport = mockTransport(() => of({ data: {} }));
  const { error } = await collect(createClient({ transport, middleware }).query$(document));
  expect(error).toMatchObject({ name: 'TypeError', message: expect.stringContaining(words) });
  expect(transport.requests).toEqual([]);
});

it('is refused by the transports whose servers take no id, before anything is sent', async () => {
  const { webSocket, sockets } = fakeSockets();
  const fetch = jest.fn();
  const appSync = own(appSyncTransport({ url: 'https://test/graphql', auth: tokenAuth('token'), webSocket, fetch }));
  for (const transport of [appSync, own(phoenixTransport({ url: 'ws://test', webSocket }))]) {
    const { query$, subscribe$ } = createClient({ transport, middleware: [trusted] });
    for (const execute of [query$, subscribe$]) {
      expect((await collect(execute(HASH_ONLY))).error.message).toContain('takes no trusted documents');
    }
  }
  expect([sockets, fetch.mock.calls]).toEqual([[], []]);
});

describe('a document that has only a hash', () => {
  const schema = buildSchema('type Query { up: Boolean }');
  const answering = () => mockTransport((_, index) => of({ data: { index } }));

  it('passes withValidation', async () => {
    const { query$ } = createClient({ transport: answering(), middleware: [withValidation(schema), trusted] });
    expect((await collect(query$(HASH_ONLY))).values).toEqual([{ data: { index: 0 } }]);
  });

  it.each([
    ['withScalars', { transport: answering(), middleware: [withScalars(schema, {}), trusted] }],
    ['localTransport', { transport: localTransport({ schema }), middleware: [trusted] }],
  ])('is refused by %s', async (name, options) => {
    const { error } = await collect(createClient(options).query$(HASH_ONLY));
    expect(error.message).toBe(`${name} needs the document's text, but it has only a hash`);
  });

  it('is watched and invalidated in the query store, apart from any other', () => {
    const store = queryStore(createClient({ transport: answering(), middleware: [trusted] }), { keepFor: 0 });
    const watchers = [HASH_ONLY, { __meta__: { hash: 'def' } } as never].map((each) => observe(store.watch$(each)));
    store.invalidate(HASH_ONLY);
    expect(watchers.map(({ values }) => values.at(-1).data)).toEqual([{ index: 2 }, { index: 1 }]);
  });
});
