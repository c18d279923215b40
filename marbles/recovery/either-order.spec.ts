// Retry and token refresh are one recovery: whichever is further out, the server sees the same requests at the same times.
import fc from 'fast-check';
import { createClient, retryWithBackoff, TransportConnectionError, TransportServerError } from 'rxgql';
import { withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { asyncScheduler, concat, identity, mergeMap, NEVER, of, throwError, timer } from 'rxjs';
import { marbles } from '../run.js';

const event = { data: { n: 1 } };
const signIn = [{ message: 'Sign in', extensions: { code: 'UNAUTHENTICATED' } }];
const isExpired = ({ errors }) => errors?.[0].extensions?.code === 'UNAUTHENTICATED';
const offline = () => new TypeError('Failed to fetch');

const ENDINGS = {
  drop: (liveFor) => throwError(() => new TransportConnectionError('drop', { liveFor })),
  final: (liveFor) => throwError(() => new TransportServerError('final', { status: 403, liveFor })),
  refused: (liveFor) => throwError(() => new TransportServerError('refused', { status: 401, liveFor })),
  expired: (liveFor) =>
    throwError(() => new TransportServerError('expired', { retryable: true, needsCredentials: true, liveFor })),
  crash: (liveFor) => throwError(() => new TransportServerError('crash', { retryable: true, errors: signIn, liveFor })),
  refusedInResult: () => of({ errors: signIn }),
};
const REFRESHES = {
  works: timer(7),
  unreachable: timer(7).pipe(mergeMap(() => throwError(offline))),
  signedOut: throwError(() => new Error('Signed out')),
  hangs: NEVER,
};

const scripts = fc.record({
  attempts: fc.array(
    fc.record({
      hasEvent: fc.constantFrom(false, false, false, true),
      liveFor: fc.constantFrom(1, 1, 6000, 3_600_000),
      ending: fc.constantFrom(...Object.keys(ENDINGS), 'drop', 'expired'),
    }),
    { maxLength: 12, size: 'max' },
  ),
  refreshes: fc.array(fc.constantFrom(...Object.keys(REFRESHES), 'works', 'works')),
  maxRetries: fc.constantFrom(0, 1, 2, Infinity),
});

/** All that happens to one subscription, each with its time. `arrange` gives the middleware, and any operator after them. */
function trace({ attempts, refreshes, maxRetries }, arrange) {
  const log = [];
  const note = (what) => void log.push(`${asyncScheduler.now()} ${what}`);
  marbles(() => {
    const transport = mockTransport((_, index) => {
      note('request');
      if (!attempts[index]) return of(event);
      const { hasEvent, liveFor, ending } = attempts[index];
      return concat(hasEvent ? [event] : [], timer(liveFor).pipe(mergeMap(() => ENDINGS[ending](liveFor))));
    });
    let count = 0;
    const refresh = () => (note('refresh'), REFRESHES[refreshes[count++] ?? 'works']);
    const shouldRetry = (error) => (error.retryable || note(`refused to retry ${error.message}`), !!error.retryable);
    const backoff = { jitter: 0, maxRetries, shouldRetry, onRetry: (_, attempt) => note(`retry ${attempt}`) };
    const [middleware, operator = identity] = arrange(withTokenRefresh(refresh, { isExpired, timeout: 50 }), backoff);
    createClient({ transport, middleware })
      .subscribe$('subscription { n }')
      .pipe(operator)
      .subscribe({
        next: ({ data }) => note(data ? 'event' : 'refusal'),
        error: ({ message }) => note(message),
        complete: () => note('complete'),
      });
  })();
  return log;
}

const ARRANGEMENTS = {
  'withRetry further out': (refresh, backoff) => [[withRetry(backoff), refresh]],
  'withRetry further in': (refresh, backoff) => [[refresh, withRetry(backoff)]],
  'withSharing between the two': (refresh, backoff) => [[refresh, withSharing(), withRetry(backoff)]],
  'retryWithBackoff outside the client': (refresh, backoff) => [[refresh], retryWithBackoff(backoff)],
};

it('gives every arrangement the same history', () => {
  const property = fc.property(scripts, (script) => {
    const [first, ...others] = Object.values(ARRANGEMENTS).map((arrange) => trace(script, arrange));
    for (const other of others) expect(other).toEqual(first);
  });
  fc.assert(property, { numRuns: 300 });
});

describe.each(Object.entries(ARRANGEMENTS))('with %s', (_, arrange) => {
  const run = (endings, refreshes, maxRetries) => {
    const attempts = endings.map(([liveFor, ending]) => ({ liveFor, ending }));
    return trace({ attempts, refreshes, maxRetries }, arrange).map((line) => line.replace(/^\d+ /, ''));
  };
  const HOUR = 3_600_000;

  it('a quiet subscription outlives each expiry, though a drop and a refresh that cannot connect come before it', () => {
    const hour = [
      [HOUR, 'drop'],
      [HOUR, 'expired'],
      [1, 'refused'],
    ];
    const round = ['request', 'retry 1', 'request', 'refresh', 'retry 1', 'request', 'refresh'];
    const log = run([...hour, ...hour], ['unreachable', 'works', 'unreachable', 'works'], 1);
    expect(log).toEqual([...round, ...round, 'request', 'event', 'complete']);
  });

  it('a refresh does not reset the retry count', () => {
    const endings = ['drop', 'expired', 'drop', 'expired', 'drop'].map((ending) => [1, ending]);
    expect(run(endings, [], 1)).toEqual(['request', 'retry 1', 'request', 'refresh', 'request', 'drop']);
  });
});
