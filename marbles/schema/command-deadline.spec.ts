import { TransportTimeoutError } from 'rxgql';
import { withDeadline } from '../../lib/cli/deadline.js';
import { marbles } from '../run.js';

const message = 'No result within --timeout (3 ms) (ws://host/graphql)';

describe("the command's --timeout", () => {
  it.each([
    ['query', '       -a------b|', '-a------b|', '^--------!', undefined],
    ['subscription', '--------a|', '--------a|', '^--------!', undefined],
    ['query', '       --------a|', '---#      ', '^--!      ', new TransportTimeoutError(message)],
    [
      'mutation',
      '    --------a|',
      '---#      ',
      '^--!      ',
      new TransportTimeoutError(`${message}; the mutation may have run`, { retryable: false }),
    ],
  ])('%s: %s gives %s', (kind, source, expected, subscription, error) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source$ = cold(source);
      const transport = withDeadline(3, 'ws://host/graphql?key=secret')(() => source$);
      expectObservable(transport({ kind, query: '' })).toBe(expected, undefined, error);
      expectSubscriptions(source$.subscriptions).toBe(subscription);
    })(),
  );
});
