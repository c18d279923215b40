import { createClient, TransportConnectionError, TransportServerError } from 'rxgql';
import { withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { marbles } from '../run.js';

it(
  'runs the inner middleware again, and starts a deferred result afresh',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const payloads = {
      a: { data: { list: [1] }, pending: [{ id: '0', path: ['list'] }], hasNext: true },
      b: { incremental: [{ id: '0', items: [2] }], hasNext: true },
      c: { hasNext: false },
    };
    const snapshots = {
      a: { data: { list: [1] }, hasNext: true },
      b: { data: { list: [1, 2] }, hasNext: true },
      c: { data: { list: [1, 2] }, hasNext: false },
    };
    const first = cold(' -a-b#', payloads, new TransportConnectionError('dropped'));
    const second = cold('      -a-b-c|', payloads);
    const expected = '   -a-b---a-b-c|';
    const transport = jest.fn().mockReturnValueOnce(first).mockReturnValueOnce(second);
    let token = 0;
    const authorise = (next) => (request) => next({ ...request, headers: { token: `${++token}` } });
    const { query$ } = createClient({ transport, middleware: [withRetry({ initialDelay: 2, jitter: 0 }), authorise] });

    expectObservable(query$('{ list @stream }')).toBe(expected, snapshots);
    expectSubscriptions(first.subscriptions).toBe('^---!');
    expectSubscriptions(second.subscriptions).toBe('------^-----!');
    flush();
    expect(transport.mock.calls.map(([request]) => request.headers.token)).toEqual(['1', '2']);
  }),
);

it.each(['outside', 'inside'])('tells of each start and stop once, with token refresh %s it', (side) =>
  marbles(({ cold, expectSubscriptions, flush }) => {
    const errors = [new TransportConnectionError('dropped'), new TransportServerError('expired', { status: 401 })];
    const results = { a: { data: { n: 1 } }, u: { errors: [{ message: 'Sign in' }] } };
    const attempts = [cold('-#', {}, errors[0]), cold('-#', {}, errors[1]), cold('au', results), cold('-|')];
    const refresh = withTokenRefresh(() => undefined, { isExpired: (answer) => answer === results.u });
    const middleware = [refresh, withSharing(), withRetry({ initialDelay: 1, jitter: 0 })];
    const { subscribe$ } = createClient({
      transport: mockTransport((_, index) => attempts[index]),
      middleware: side === 'outside' ? middleware : middleware.reverse(),
    });
    const log = [];
    const callbacks = { onStart: () => log.push('start'), onStop: (error) => log.push(error?.message ?? 'stop') };
    subscribe$('subscription { n }', callbacks).subscribe();
    expectSubscriptions(attempts[3].subscriptions).toBe('----^!');
    flush();
    expect(log).toEqual(['start', 'dropped', 'start', 'expired', 'start', 'stop', 'start', 'stop']);
  })(),
);
