import fc from 'fast-check';
import { createClient, parseMultipart } from 'rxgql';
import { mockTransport, multipartBytes } from 'rxgql/testing';
import { of } from 'rxjs';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe } from '../support/observe.js';

const started = closingAfterEach();

describe('multipartBytes', () => {
  it('is read back as the same results, whatever text they hold', () => {
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constant('\r\n--graphql--\r\n'));
    fc.assert(
      fc.property(fc.array(fc.record({ data: fc.record({ text }, { noNullPrototype: true }) })), (results) => {
        for (const bytes$ of [of(multipartBytes(results)), multipartBytes(of(...results))]) {
          expect(observe(bytes$.pipe(parseMultipart('graphql')))).toMatchObject({ values: results, completed: true });
        }
      }),
    );
  });

  it('writes the bytes that the test router sends', async () => {
    const { url } = await started(startRouter());
    const response = await fetch(url, {
      method: 'POST',
      headers: { accept: 'multipart/mixed;subscriptionSpec=1.0' },
      body: JSON.stringify({ query: 'subscription { tick(upTo: 1) { id } }' }),
    });
    expect(new TextDecoder().decode(multipartBytes([{}, { data: { tick: { id: 1 } } }]))).toBe(await response.text());
  });

  it('refuses a bare result', () => {
    expect(() => multipartBytes({ data: {} })).toThrow('takes a list or an Observable');
  });
});

describe('mockTransport', () => {
  it('refuses an Observable in place of a function', () => {
    expect(() => mockTransport(of({}))).toThrow('takes a function');
  });

  it('names the request that was left without an answer', async () => {
    const { query$ } = createClient({ transport: mockTransport(() => undefined) });
    expect((await collect(query$('query Me { me }'))).error.message).toMatch(/request 0, the query Me$/);
  });
});
