import { buildSchema } from 'graphql';
import { createClient } from 'rxgql';
import { fetchSchema$, localTransport, withScalars, withValidation } from 'rxgql/schema';
import { defer, map, switchMap } from 'rxjs';
import { marbles } from '../run.js';

const s = buildSchema('scalar Big type Query { n: Big }');
const raw = { a: { data: { n: '1' } } };
const parsed = { a: { data: { n: 1 } } };

const clientOf = (schema$, response$) =>
  createClient({
    transport: () => response$,
    middleware: [withValidation(schema$), withScalars(schema$, { Big: { parse: Number } })],
  });

describe('a schema given as an Observable', () => {
  it(
    'is fetched once, at the first operation, for all operations and middleware',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const schema$ = cold('       ---s-----s', { s });
      const response$ = cold('        -a|', raw);
      const n$ = clientOf(schema$, response$).query$('{ n }');
      expectObservable(n$, '      -^').toBe('  -----a|', parsed);
      expectObservable(n$, '      --^').toBe(' -----a|', parsed);
      expectObservable(n$, '      8ms ^').toBe('---------a|', parsed);
      expectSubscriptions(schema$.subscriptions).toBe('-^--!');
      expectSubscriptions(response$.subscriptions).toBe(['----^-!', '----^-!', '--------^-!']);
    }),
  );

  it(
    'fails the operations that wait for it, and is fetched again for the next',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const attempts = [cold('--#'), cold('--s', { s })];
      const queue = [...attempts];
      const response$ = cold('-a|', raw);
      const n$ = clientOf(
        defer(() => queue.shift()),
        response$,
      ).query$('{ n }');
      expectObservable(n$, '^   ').toBe('--#');
      expectObservable(n$, '-^  ').toBe('--#');
      expectObservable(n$, '---^').toBe('------a|', parsed);
      expectSubscriptions(attempts[0].subscriptions).toBe('^-!');
      expectSubscriptions(attempts[1].subscriptions).toBe('---^-!');
      expectSubscriptions(response$.subscriptions).toBe('  -----^-!');
    }),
  );

  it(
    'is cancelled when the last operation leaves, with nothing sent',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const schema$ = cold('-----s', { s });
      const response$ = cold('-a|', raw);
      const n$ = clientOf(schema$, response$).query$('{ n }');
      expectObservable(n$, '^-! ').toBe('');
      expectObservable(n$, '-^-!').toBe('');
      expectSubscriptions(schema$.subscriptions).toBe('^--!');
      expectSubscriptions(response$.subscriptions).toBe([]);
    }),
  );

  it(
    'is an error if it completes empty',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const schema$ = cold('--|');
      const error = new TypeError('The Observable for the schema completed without a value');
      expectObservable(clientOf(schema$, cold('a|')).query$('{ n }')).toBe('--#', undefined, error);
      expectSubscriptions(schema$.subscriptions).toBe('^-!');
    }),
  );
});

describe('fetchSchema$', () => {
  it(
    'asks again as soon as it is rejected, and can be cancelled in between',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const rejection$ = cold('--e|', { e: { errors: [{ message: 'Cannot query field "isOneOf"' }] } });
      const latency$ = cold('    ---x|');
      const local = localTransport({ schema: s });
      const transport = (request) =>
        request.query.includes('isOneOf') ? rejection$ : latency$.pipe(switchMap(() => local(request)));
      const name$ = fetchSchema$(createClient({ transport })).pipe(map((schema) => schema.getType('Big').name));
      expectObservable(name$, '^   ').toBe('-----(b|)', { b: 'Big' });
      expectObservable(name$, '^--!').toBe('');
      expectSubscriptions(rejection$.subscriptions).toBe(['^-!', '^-!']);
      expectSubscriptions(latency$.subscriptions).toBe(['--^--!', '--^!']);
    }),
  );
});

describe('localTransport', () => {
  it(
    'answers in the frame in which its context arrives',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const context$ = cold('--c', { c: { n: '1' } });
      const transport = localTransport({ schema: s, rootValue: { n: (_, { n }) => n }, context: () => context$ });
      expectObservable(createClient({ transport }).query$('{ n }')).toBe('--(a|)', raw);
      expectSubscriptions(context$.subscriptions).toBe('^-!');
    }),
  );
});
