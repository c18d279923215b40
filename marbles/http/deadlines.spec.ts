import { asyncScheduler, map } from 'rxjs';
import { createClient, retryWithBackoff, TransportServerError, TransportTimeoutError } from 'rxgql';
import { transportOver } from '../../lib/transports/http/http-transport.js';
import { marbles } from '../run.js';

const result = { data: { n: 1 } };
const part = (json) => `--b\r\n\r\n${JSON.stringify(json)}\r\n`;
const chunks = { a: part(result), h: part({}), j: '{"data":', k: '{"n":1}}', c: ':\n\n' };
const MULTIPART = 'multipart/mixed;boundary=b';
const JSON_TYPE = 'application/json';
const late = (ms) => new TransportTimeoutError(`No response within timeout (${ms} ms) (/graphql)`);
const silent = (ms) =>
  new TransportTimeoutError(
    `The server was silent for idleTimeout (${ms} ms), or a proxy is buffering its response (/graphql)`,
  );

/** An operation whose headers come as `head` says, and whose body then comes as `body` says. */
function exchange({ cold }, type, head, body, options, status = 200, request = {}) {
  const body$ = cold(body, chunks);
  const bytes$ = body$.pipe(map((text) => new TextEncoder().encode(text)));
  const head$ = cold(head, { r: { status, headers: new Headers({ 'content-type': type }), body$: bytes$ } });
  const { query$ } = createClient({ transport: transportOver({ url: '/graphql', ...options }, () => () => head$) });
  return { head$, body$, result$: query$(type === JSON_TYPE ? '{ n }' : 'subscription { n }', request) };
}

describe('timeout', () => {
  it(
    'bounds the wait for headers',
    marbles((run) => {
      const { head$, result$ } = exchange(run, MULTIPART, '---------(r|)', '', { timeout: 5 });
      run.expectObservable(result$).toBe('                 -----#', {}, late(5));
      run.expectSubscriptions(head$.subscriptions).toBe('  ^----!');
    }),
  );

  it(
    'bounds a whole JSON response, from the start',
    marbles((run) => {
      const { body$, result$ } = exchange(run, JSON_TYPE, '--(r|)', '-j----k|', { timeout: 5 });
      run.expectObservable(result$).toBe('                 -----#', {}, late(5));
      run.expectSubscriptions(body$.subscriptions).toBe('  --^--!');
    }),
  );

  it(
    'leaves a stream alone',
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '--(r|)', '-a 1000s a', { timeout: 5 });
      run.expectObservable(result$).toBe('                 ---a 1000s a', { a: result });
      run.expectSubscriptions(body$.subscriptions).toBe('  --^');
    }),
  );
});

describe('idleTimeout', () => {
  it(
    'bounds silence, which a heartbeat ends',
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', '-a--h--h--a', { idleTimeout: 4 });
      run.expectObservable(result$).toBe('                 -a--------a---#', { a: result }, silent(4));
      run.expectSubscriptions(body$.subscriptions).toBe('  ^-------------!');
    }),
  );

  it(
    "bounds the wait for a subscription's headers",
    marbles((run) => {
      const { head$, result$ } = exchange(run, MULTIPART, '-', '', { idleTimeout: 4 });
      run.expectObservable(result$).toBe('                 ----#', {}, silent(4));
      run.expectSubscriptions(head$.subscriptions).toBe('  ^---!');
    }),
  );

  it(
    'gives a slow query its time',
    marbles((run) => {
      const { head$, result$ } = exchange(run, JSON_TYPE, '--------(r|)', 'jk|', { idleTimeout: 4 });
      run.expectObservable(result$).toBe('                 ----------(a|)', { a: result });
      run.expectSubscriptions(head$.subscriptions).toBe('  ^-------!');
    }),
  );

  it(
    'is 65 s by default, from the first heartbeat on',
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', '5s h 9999ms a', {});
      run.expectObservable(result$).toBe('15s a 64999ms #', { a: result }, silent(65_000));
      run.expectSubscriptions(body$.subscriptions).toBe('^ 79999ms !');
    }),
  );

  it(
    'allows by default for a missed heartbeat of a server that sends them slowly',
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', '90s h 89999ms h', {});
      run.expectObservable(result$).toBe('365s #', {}, silent(185_000));
      run.expectSubscriptions(body$.subscriptions).toBe('^ 364999ms !');
    }),
  );

  it(
    'does not count the time of a pause',
    marbles((run) => {
      const pause$ = run.cold('                                 --p-------r', { p: true, r: false });
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', 'a', { idleTimeout: 4 }, 200, { pause$ });
      run.expectObservable(result$).toBe('                      a-------------#', { a: result }, silent(4));
      run.expectSubscriptions(body$.subscriptions).toBe('       ^-------------!');
      run.expectSubscriptions(pause$.subscriptions).toBe('      ^-------------!');
    }),
  );

  it(
    'first lets queued bytes in when its timer fires late, as after a stall',
    marbles((run) => {
      // The clock jumps by 3 ms at frame 4, where the timer is due.
      const { now } = asyncScheduler;
      const clock = jest.spyOn(asyncScheduler, 'now').mockImplementation(() => now() + (now() >= 4 ? 3 : 0));
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', 'a----a', { idleTimeout: 4 });
      run.expectObservable(result$).toBe('                 a----a---#', { a: result }, silent(4));
      run.expectSubscriptions(body$.subscriptions).toBe('  ^--------!');
      run.flush();
      clock.mockRestore();
    }),
  );

  it.each([0, Infinity])('is off at %d', (idleTimeout) =>
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', 'h 1000s a', { idleTimeout });
      run.expectObservable(result$).toBe('- 1000s a', { a: result });
      run.expectSubscriptions(body$.subscriptions).toBe('^');
    })(),
  );
});

it(
  'does not wait long for the body of a failed response',
  marbles((run) => {
    const { body$, result$ } = exchange(run, 'text/plain', '(r|)', 'j', {}, 503);
    const error = new TransportServerError('The server answered with status 503: {"data": (/graphql)');
    run.expectObservable(result$).toBe('2s #', {}, error);
    run.expectSubscriptions(body$.subscriptions).toBe('^ 1999ms !');
  }),
);

it(
  "does not take an event stream's opening comment for a heartbeat",
  marbles((run) => {
    const { body$, result$ } = exchange(run, 'text/event-stream', '(r|)', 'c 99999ms c', {});
    run.expectObservable(result$).toBe('305s #', {}, silent(205_000));
    run.expectSubscriptions(body$.subscriptions).toBe('^ 304999ms !');
  }),
);

describe('an attempt that outlasts resetAfter', () => {
  const retry = retryWithBackoff({ initialDelay: 1, jitter: 0, resetAfter: 2, maxRetries: 1 });

  it(
    'counts as a failure if it never started',
    marbles((run) => {
      const { head$, result$ } = exchange(run, MULTIPART, '-', '', { timeout: 3 });
      run.expectObservable(result$.pipe(retry)).toBe('     -------#', {}, late(3));
      run.expectSubscriptions(head$.subscriptions).toBe(['^--!', '----^--!']);
    }),
  );

  it(
    'counts as a failure if it was silent until its idleTimeout',
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', '-', { idleTimeout: 3 });
      run.expectObservable(result$.pipe(retry)).toBe('     -------#', {}, silent(3));
      run.expectSubscriptions(body$.subscriptions).toBe(['^--!', '----^--!']);
    }),
  );

  it(
    'resets the count if it was live',
    marbles((run) => {
      const { body$, result$ } = exchange(run, MULTIPART, '(r|)', '--h', { idleTimeout: 3 });
      run.expectObservable(result$.pipe(retry), '--------------!').toBe('');
      run.expectSubscriptions(body$.subscriptions).toBe(['^----!', '------^----!', '------------^-!']);
    }),
  );
});
