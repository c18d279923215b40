import { BehaviorSubject, catchError, defer, EMPTY, throwError } from 'rxjs';
import {
  createClient,
  retryWithBackoff,
  toData,
  TransportConnectionError,
  TransportProtocolError,
  TransportServerError,
} from 'rxgql';
import { marbles } from '../run.js';

const dropped = new TransportConnectionError('dropped');
const exact = { initialDelay: 2, jitter: 0 };

afterEach(() => jest.restoreAllMocks());

it(
  'doubles the wait up to maxDelay, and gives up after maxRetries',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-#', {}, dropped);
    const expected = '   ---------------------#';
    const subs = [
      '                  ^!',
      '                  ---^!',
      '                  --------^!',
      '                  --------------^!',
      '                  --------------------^!',
    ];
    expectObservable(source.pipe(retryWithBackoff({ ...exact, maxDelay: 5, maxRetries: 4 }))).toBe(
      expected,
      {},
      dropped,
    );
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'waits 500 ms, then 1 s, by default',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('#', {}, dropped);
    expectObservable(source.pipe(retryWithBackoff({ jitter: 0 })), '2s !').toBe('');
    expectSubscriptions(source.subscriptions).toBe(['(^!)', '500ms (^!)', '1500ms (^!)']);
  }),
);

it(
  'takes at most the jitter off a wait',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    jest.spyOn(Math, 'random').mockReturnValueOnce(0.9999).mockReturnValueOnce(0);
    const source = cold('#', {}, dropped);
    expectObservable(source.pipe(retryWithBackoff({ maxRetries: 2 }))).toBe('1250ms #', {}, dropped);
    expectSubscriptions(source.subscriptions).toBe(['(^!)', '250ms (^!)', '1250ms (^!)']);
  }),
);

it(
  'starts counting anew after a value',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a#', undefined, dropped);
    const expected = '   -a---a---a-';
    const unsubscribe = '-----------!';
    const subs = ['^-!', '----^-!', '--------^-!'];
    expectObservable(source.pipe(retryWithBackoff({ ...exact, maxRetries: 1 })), unsubscribe).toBe(expected);
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it(
  'starts counting anew after a quiet attempt that lasted resetAfter',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('---#', {}, dropped);
    const subs = ['^--!', '-----^--!', '----------^--!'];
    expectObservable(source.pipe(retryWithBackoff({ ...exact, resetAfter: 3, maxRetries: 1 })), '14ms !').toBe('');
    expectSubscriptions(source.subscriptions).toBe(subs);
  }),
);

it.each([
  [0, '1ms ^!'],
  [60_000, '60001ms ^!'],
])('waits for a retryAfter of %d instead', (retryAfter, second) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const busy = new TransportServerError('busy', { retryable: true, retryAfter });
    const source = cold('-#', {}, busy);
    expectObservable(source.pipe(retryWithBackoff({ maxRetries: 1 }))).toBe(`${retryAfter + 2}ms #`, {}, busy);
    expectSubscriptions(source.subscriptions).toBe(['^!', second]);
  })(),
);

it.each([new TransportProtocolError('bad'), new Error('a bug'), 'text', null])('passes on %p', (error) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-a#', undefined, error);
    expectObservable(source.pipe(retryWithBackoff())).toBe('-a#', undefined, error);
    expectSubscriptions(source.subscriptions).toBe('^-!');
  })(),
);

it(
  'lets shouldRetry decide either way, and tells onRetry',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const fatal = new TransportProtocolError('bad');
    const onRetry = jest.fn();
    const options = { ...exact, onRetry, shouldRetry: (error, attempt) => error === fatal && attempt < 3 };
    const [retried, refused] = [cold('-#', {}, fatal), cold('-#', {}, dropped)];
    expectObservable(retried.pipe(retryWithBackoff(options))).toBe('---------#', {}, fatal);
    expectObservable(refused.pipe(retryWithBackoff(options))).toBe('-#', {}, dropped);
    expectSubscriptions(retried.subscriptions).toBe(['^!', '---^!', '--------^!']);
    expectSubscriptions(refused.subscriptions).toBe('^!');
    flush();
    expect(onRetry.mock.calls).toEqual([
      [fatal, 1, 2],
      [fatal, 2, 4],
    ]);
  }),
);

it(
  'ends a wait at a value on wake$, and listens only while waiting',
  marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
    const source = cold('--#', {}, dropped);
    const wake$ = hot('  -w---w');
    const subs = ['      ^-!', '-----^-!'];
    const wakeSubs = ['  --^--!', '-------^--!'];
    expectObservable(source.pipe(retryWithBackoff({ wake$ })), '----------!').toBe('');
    expectSubscriptions(source.subscriptions).toBe(subs);
    expectSubscriptions(wake$.subscriptions).toBe(wakeSubs);
  }),
);

it.each([
  ['replays a value', new BehaviorSubject(true)],
  ['is over', EMPTY],
])('still waits when wake$ %s', (_, wake$) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-#', {}, dropped);
    expectObservable(source.pipe(retryWithBackoff({ ...exact, wake$, maxRetries: 1 }))).toBe('----#', {}, dropped);
    expectSubscriptions(source.subscriptions).toBe(['^!', '---^!']);
  })(),
);

it(
  'counts for each subscriber alone',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('-#', {}, dropped);
    const result = defer(() => source).pipe(retryWithBackoff({ ...exact, maxRetries: 1 }));
    expectObservable(result, '^').toBe('     ----#', {}, dropped);
    expectObservable(result, '--^').toBe('   ------#', {}, dropped);
    expectSubscriptions(source.subscriptions).toBe(['^!', '--^!', '---^!', '-----^!']);
  }),
);

it.each([{ initialDelay: -1 }, { maxDelay: NaN }, { maxRetries: '3' }])('refuses %p', (options) => {
  expect(() => retryWithBackoff(options)).toThrow(`The option ${Object.keys(options)[0]} must be a number`);
});

it(
  'does not take the first part of a deferred result for progress',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const values = { a: { data: {}, hasNext: true } };
    const source = cold('-a#', values, dropped);
    expectObservable(source.pipe(retryWithBackoff({ ...exact, maxRetries: 1 }))).toBe('-a---a#', values, dropped);
    expectSubscriptions(source.subscriptions).toBe(['^-!', '----^-!']);
  }),
);

describe('only real progress resets the count', () => {
  const once = retryWithBackoff({ ...exact, resetAfter: 2, maxRetries: 1 });
  const copy = catchError((error) => throwError(() => ({ ...error })));

  it(
    'not a result that holds only errors',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const values = { e: { errors: [{ message: 'no subgraph' }] } };
      const source = cold('e#', values, dropped);
      expectObservable(source.pipe(once)).toBe('e--e#', values, dropped);
      expectSubscriptions(source.subscriptions).toBe(['^!', '---^!']);
    }),
  );

  it(
    'not the time before an attempt was live, even by a copy of its error',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const late = new TransportConnectionError('dropped', { liveFor: 1 });
      const source = cold('---#', {}, late);
      expectObservable(source.pipe(copy, once)).toBe('--------#', {}, { ...late });
      expectSubscriptions(source.subscriptions).toBe(['^--!', '-----^--!']);
    }),
  );

  it(
    'not the first part of a deferred result, even after toData',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a#', { a: { data: { n: 1 }, hasNext: true } }, dropped);
      const data$ = createClient({ transport: () => source })
        .query$('{ n ... @defer { m } }')
        .pipe(toData());
      expectObservable(data$.pipe(once)).toBe('a--a#', { a: { n: 1 } }, dropped);
      expectSubscriptions(source.subscriptions).toBe(['^!', '---^!']);
    }),
  );

  it(
    'a value from an earlier operation of the same source, as in polling',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a#', undefined, new TransportConnectionError('refused', { liveFor: 0 }));
      expectObservable(source.pipe(once), '-------!').toBe('a--a--a');
      expectSubscriptions(source.subscriptions).toBe(['^!', '---^!', '------^!']);
    }),
  );
});
