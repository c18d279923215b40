import { createClient, httpTransport, withPersistedQueries, withTrustedDocuments } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { of } from 'rxjs';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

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
