import fc from 'fast-check';
import { webSocketTransport } from 'rxgql';
import { fakeSockets } from './fake-socket.js';

const kinds = fc.constantFrom('query', 'mutation', 'subscription');
const step = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(fc.constant('subscribe'), kinds) },
  { weight: 6, arbitrary: fc.tuple(fc.constant('tick'), fc.constantFrom(0, 0, 150, 1500, 31_000)) },
  { weight: 6, arbitrary: fc.tuple(fc.constant('ack'), fc.nat(1)) },
  { weight: 9, arbitrary: fc.tuple(fc.constantFrom('unsubscribe', 'next', 'next', 'complete', 'error'), fc.nat(3)) },
  { weight: 2, arbitrary: fc.tuple(fc.constantFrom('drop', 'restart'), fc.nat(1)) },
  { weight: 1, arbitrary: fc.tuple(fc.constantFrom('close', 'drop', 'restart'), fc.nat(1)) },
);

beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate'] }));
afterEach(() => jest.useRealTimers());

it('in any order of events, an operation is sent and ends at most once, gets its own results, and nothing leaks', async () => {
  const reached = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
      const { sockets, webSocket } = fakeSockets();
      const transport = webSocketTransport({ url: 'ws://test', webSocket });
      const operations = [];
      const latest = (list, back) => list[list.length - 1 - (back % list.length)];
      const starts = ({ query }) =>
        sockets.flatMap((socket) =>
          socket.sent.filter(({ payload }) => payload?.query === query).map(({ id }) => ({ socket, id })),
        );
      const isLive = (operation) => !operation.subscription.closed;

      const answer = (back, type, payload?) => {
        const operation = latest(operations, back);
        const [start] = operation ? starts(operation) : [];
        if (!start) return;
        if (isLive(operation) && type !== 'complete')
          operation.expected.push(type === 'next' ? payload : { errors: payload });
        if (isLive(operation) && type !== 'next') operation.finished = true;
        // A query or mutation is complete at its result, whatever the server does next.
        if (isLive(operation) && operation.kind !== 'subscription') operation.finished = true;
        start.socket.receive({ id: start.id, type, payload });
      };

      const actions = {
        subscribe(kind) {
          const operation = {
            kind,
            query: `{ n${operations.length} }`,
            values: [],
            expected: [],
            ends: [],
            subscription: null,
          };
          operations.push(operation);
          operation.subscription = transport(operation).subscribe({
            next: (value) => operation.values.push(value),
            error: (error) => operation.ends.push(error),
            complete: () => operation.ends.push('complete'),
          });
        },
        unsubscribe: (back) => latest(operations, back)?.subscription.unsubscribe(),
        tick: (ms) => jest.advanceTimersByTimeAsync(ms),
        ack(back) {
          const socket = latest(sockets, back);
          if (socket?.readyState === 0) socket.open();
          socket?.receive({ type: 'connection_ack' });
        },
        next: (back) => answer(back, 'next', { data: { n: Date.now() + back } }),
        error: (back) => answer(back, 'error', [{ message: 'no' }]),
        complete: (back) => answer(back, 'complete'),
        drop: (back) => latest(sockets, back)?.drop(),
        restart: transport.restart,
        close: transport.close,
      };

      for (const [name, argument] of steps) {
        await actions[name](argument);
        for (const operation of operations) {
          for (const { socket, id } of starts(operation)) {
            // The server runs an operation exactly as long as its subscriber waits for it.
            const stopped = socket.sent.some((message) => message.id === id && message.type === 'complete');
            expect(!(stopped || socket.abandoned || operation.finished)).toBe(isLive(operation));
          }
        }
      }

      // Every operation that is still there is served or failed, however long it takes. None hangs.
      await jest.advanceTimersByTimeAsync(60_000);
      expect(operations.filter(isLive)).toEqual([]);
      expect(jest.getTimerCount()).toBe(0);
      expect(sockets.filter(({ abandoned }) => !abandoned)).toEqual([]);

      for (const operation of operations) {
        const { kind, ends, values, expected, finished } = operation;
        const sent = starts(operation).length;
        expect(sent).toBeLessThanOrEqual(1);
        expect(ends.length).toBeLessThanOrEqual(1);
        expect(values).toEqual(expected);
        const unanswered = !!finished && kind !== 'subscription' && !values.length;
        expect(ends[0] === 'complete').toBe(!!finished && !unanswered);
        expect(ends[0]?.name === 'TransportProtocolError').toBe(unanswered);
        if (ends[0]?.name && !unanswered) {
          expect(ends[0].retryable).toBe(ends[0].name !== 'TransportClosedError' && !(kind === 'mutation' && sent));
        }
        reached.add(ends[0]?.name ?? ends[0] ?? 'cancelled');
      }
    }),
    { numRuns: 200 },
  );
  expect([...reached].sort()).toEqual([
    'TransportClosedError',
    'TransportConnectionError',
    'TransportProtocolError',
    'TransportTimeoutError',
    'cancelled',
    'complete',
  ]);
});
