import { TransportTimeoutError } from 'rxgql';
import { tap } from 'rxjs';
import { withDeadline } from '../../lib/cli/deadline.js';
import { marbles } from '../run.js';

const message = 'No result within timeout (3 ms)';
const facts = { option: 'timeout', limit: 3, liveFor: 0 };
const canRetry = new TransportTimeoutError(message, facts);
const mayHaveRun = new TransportTimeoutError(`${message}; the mutation may have run`, {
  ...facts,
  retryable: false,
  mayHaveRun: true,
});

describe("the command's --timeout", () => {
  it.each([
    ['query', '       -a------b|', '-a------b|', '^--------!', undefined],
    ['subscription', '--------a|', '--------a|', '^--------!', undefined],
    ['query', '       --------a|', '---#      ', '^--!      ', canRetry],
    ['mutation', '    --------a|', '---#      ', '^--!      ', mayHaveRun],
  ])('over HTTP, a %s: %s gives %s', (kind, source, expected, subscription, error) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source$ = cold(source);
      const transport = withDeadline(3, false)(() => source$);
      expectObservable(transport({ kind, query: '' }), '^ 20ms !').toBe(expected, undefined, error);
      expectSubscriptions(source$.subscriptions).toBe(subscription);
    })(),
  );

  it.each([
    ['was sent', true, mayHaveRun],
    ['was never sent', false, canRetry],
  ])('over a socket, knows that a mutation %s', (_, isSent, error) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source$ = cold('-');
      const socket = ({ onStart }) => source$.pipe(tap({ subscribe: () => isSent && onStart() }));
      const transport = withDeadline(3, true)(socket);
      expectObservable(transport({ kind: 'mutation', query: '' }), '^ 20ms !').toBe('---#', undefined, error);
      expectSubscriptions(source$.subscriptions).toBe('^--!');
    })(),
  );
});
