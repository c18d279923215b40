import { GraphQLResultError, toData } from 'rxgql';
import { marbles } from '../run.js';

const errors = [{ message: 'one' }, { message: 'two' }];

it.each([
  [{ data: { n: null }, errors, extensions: { cost: 1 } }, 'one; two'],
  [{ data: null }, 'The result has no data'],
])('maps to data until %j', (e, message) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a-b-e-a|', { a: { data: { n: 1 } }, b: { data: { n: 2 }, errors: [] }, e });
    const expected = '   -a-b-#';
    const subs = '       ^----!';
    const error = new GraphQLResultError(e);
    expect(error).toMatchObject({ name: 'GraphQLResultError', message, errors: [], ...e });
    expectObservable(source.pipe(toData())).toBe(expected, { a: { n: 1 }, b: { n: 2 } }, error);
    expectSubscriptions(source.subscriptions).toBe(subs);
  })(),
);

it(
  'with onErrors, emits data beside errors, skips a result with neither, and ends at one with only errors',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const errors = [{ message: 'no' }];
    const source = cold('n-p-a-e-a', {
      n: { data: null },
      p: { data: { n: null }, errors },
      a: { data: { n: 1 } },
      e: { errors },
    });
    const onErrors = jest.fn();
    const failure = expect.objectContaining({ name: 'GraphQLResultError', errors });
    expectObservable(source.pipe(toData({ onErrors }))).toBe('--p-a-#', { p: { n: null }, a: { n: 1 } }, failure);
    expectSubscriptions(source.subscriptions).toBe('^-----!');
    flush();
    expect(onErrors.mock.calls).toEqual([[errors]]);
  }),
);
