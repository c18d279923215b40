import { createClient, TransportConnectionError, withRetry } from 'rxgql';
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
