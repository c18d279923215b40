import { createClient, parseMultipart, TransportServerError } from 'rxgql';
import { mockTransport, multipartBytes } from 'rxgql/testing';
import { Observable } from 'rxjs';
import { marbles } from '../run.js';

const values = { a: { data: { n: 1 } }, b: { data: { n: 2 } } };

describe('mockTransport', () => {
  it(
    'answers and records each subscriber, and nobody before that',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const source = cold('-a-b|', values);
      const transport = mockTransport(() => source);
      const results$ = createClient({ transport }).subscribe$('subscription N { n }', { variables: { x: 1 } });
      expect(transport.requests).toEqual([]);
      expectObservable(results$, '^-!    ').toBe('-a     ', values);
      expectObservable(results$, '--^    ').toBe('---a-b|', values);
      expectSubscriptions(source.subscriptions).toBe(['^-!', '--^---!']);
      flush();
      const request = { kind: 'subscription', operationName: 'N', variables: { x: 1 } };
      expect(transport.requests).toMatchObject([request, request]);
    }),
  );

  it.each([
    [undefined, 'sa'],
    [{ autoStart: false }, '-a'],
  ])('calls onStart as the options %j say', (options, expected) =>
    marbles(({ cold, expectObservable }) => {
      const { query$ } = createClient({ transport: mockTransport(() => cold('-a', values), options) });
      const heard$ = new Observable((all) => query$('{ n }', { onStart: () => all.next('start') }).subscribe(all));
      expectObservable(heard$).toBe(expected, { ...values, s: 'start' });
    })(),
  );
});

describe('multipartBytes', () => {
  it(
    'writes each result in its frame, for each subscriber, and leaves with it',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-b-|', values);
      const results$ = multipartBytes(source, { boundary: '-' }).pipe(parseMultipart('-'));
      expectObservable(results$, '^-!    ').toBe('-a     ', values);
      expectObservable(results$, '-^     ').toBe('--a-b-|', values);
      expectSubscriptions(source.subscriptions).toBe(['^-!', '-^----!']);
    }),
  );

  it(
    'sends an envelope as it is',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-x-b', { ...values, x: { payload: null, errors: [{ message: 'gone' }] } });
      const results$ = multipartBytes(source).pipe(parseMultipart('graphql'));
      expectObservable(results$).toBe('-a-#', values, expect.any(TransportServerError));
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }),
  );
});
