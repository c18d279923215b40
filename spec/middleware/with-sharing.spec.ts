import fc from 'fast-check';
import { createClient, httpTransport, withSharing } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { NEVER, of, retry, throwError } from 'rxjs';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const started = closingAfterEach();

function operationsFor(requests, options?) {
  const transport = mockTransport(() => NEVER);
  const { subscribe$ } = createClient({ transport, middleware: [withSharing(options)] });
  for (const { doc = 'subscription A { a } subscription B { b }', ...rest } of requests) {
    subscribe$(doc, { operationName: 'A', ...rest }).subscribe();
  }
  return transport.requests.length;
}

const x = (value) => ({ variables: { x: value } });
const circular = { self: {} };
circular.self = circular;
const file = new Blob(['a']);

describe('withSharing', () => {
  it.each([
    ['keys in another order', x({ a: 1, b: [{ c: 1, d: 2 }] }), x({ b: [{ d: 2, c: 1 }], a: 1 })],
    ['an undefined variable and none', x(undefined), {}],
    ['equal dates', x(new Date(5)), x(new Date(5))],
    ['equal big integers', x(2n ** 70n), x(2n ** 70n)],
    ['an object with no prototype', x(Object.assign(Object.create(null), { a: 1 })), x({ a: 1 })],
    ['headers in another case and order', { headers: { A: '1', b: '2' } }, { headers: { b: '2', a: '1' } }],
    ['header functions with equal results', { headers: () => ({ a: '1' }) }, { headers: () => of({ a: '1' }) }],
  ])('shares %s', (_, first, second) => expect(operationsFor([first, second])).toBe(1));

  it.each([
    ['documents', {}, { doc: 'subscription A { c }' }],
    ['operations of one document', {}, { operationName: 'B' }],
    ['extensions', {}, { extensions: { a: 1 } }],
    ['null and no value', x(null), {}],
    ['a number and its text', x(1), x('1')],
    ['a number and a big integer', x(1), x(1n)],
    ['lists in another order', x([1, 2]), x([2, 1])],
    ['dates', x(new Date(5)), x(new Date(6))],
    ['a date and its text', x(new Date(5)), x(new Date(5).toJSON())],
    ['maps', x(new Map([[1, 1]])), x(new Map([[2, 2]]))],
    ['requests with a file', x(file), x(file)],
    ['circular variables', x(circular), x(circular)],
    ['requests that watch their upload', { onUploadProgress() {} }, { onUploadProgress() {} }],
    ['headers', { headers: () => ({ a: '1' }) }, { headers: () => ({ a: '2' }) }],
    ['an unset header and an absent one', { headers: { authorization: undefined } }, {}],
  ])('keeps apart %s', (_, first, second) => expect(operationsFor([first, second])).toBe(2));

  it('shares JSON variables exactly when they are equal', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(null, 1, '1', 'a', 'a,a', '"a"', 'number 1'),
        fc.array(tie('value'), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom('a', 'b'), tie('value')),
      ),
    }));
    const canonical = (each) => JSON.stringify(each, ['a', 'b']);
    fc.assert(
      fc.property(fc.array(value, { maxLength: 30, size: 'max' }), (all) => {
        expect(operationsFor(all.map(x))).toBe(new Set(all.map(canonical)).size);
      }),
    );
  });

  it('leaves out what shouldShare refuses', () => {
    expect(operationsFor([x(1), x(1), x(2), x(2)], { shouldShare: ({ variables }) => variables.x === 1 })).toBe(3);
  });

  it('keeps two clients apart that use one middleware', () => {
    const middleware = [withSharing()];
    const transports = [mockTransport(() => NEVER), mockTransport(() => NEVER)];
    for (const transport of transports) createClient({ transport, middleware }).query$('{ a }').subscribe();
    expect(transports.map(({ requests }) => requests.length)).toEqual([1, 1]);
  });

  it('reads a header function once for each attempt', async () => {
    let calls = 0;
    const sent = [];
    const transport = mockTransport(({ headers }) => {
      sent.push(headers());
      return throwError(() => new Error('down'));
    });
    const middleware = [withSharing(), (next) => (request) => next(request).pipe(retry(1))];
    await collect(createClient({ transport, middleware }).query$('{ a }', { headers: () => ({ n: `${++calls}` }) }));
    expect(sent).toEqual([{ n: '1' }, { n: '2' }]);
  });

  it('holds one operation on a server, until the last subscriber leaves', async () => {
    const { url, stats } = await started(startRouter());
    const { subscribe$ } = createClient({ transport: httpTransport({ url }), middleware: [withSharing()] });
    const watch = () => observe(subscribe$('subscription { tick(upTo: 100000, every: 2) { id } }'));
    const [first, second] = [watch(), watch()];
    await until(() => first.values.length > 0);
    first.unsubscribe();
    await until(() => second.values.length > first.values.length);
    second.unsubscribe();
    await until(() => stats.running === 0);
    expect(stats.started).toBe(1);
  });
});
