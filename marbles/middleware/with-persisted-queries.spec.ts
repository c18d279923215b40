import { createClient, withPersistedQueries } from 'rxgql';
import { marbles } from '../run.js';

const values = { m: { errors: [{ message: 'PersistedQueryNotFound' }] }, a: { data: { n: 1 } }, b: { data: { n: 2 } } };

it(
  'sends the text once the miss has ended, and cancels that request with its subscriber',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const hashed = cold('--(m|)', values);
    const full = cold('    -a-b-a', values);
    const expected = '   ---a-b';
    const unsubscribe = '------!';
    const { subscribe$ } = createClient({
      transport: (request) => (request.omitQuery ? hashed : full),
      middleware: [withPersistedQueries({ sha256: () => 'hash' })],
    });
    expectObservable(subscribe$('subscription { n }'), unsubscribe).toBe(expected, values);
    expectSubscriptions(hashed.subscriptions).toBe('^-!');
    expectSubscriptions(full.subscriptions).toBe('  --^---!');
  }),
);
