// A socket serves one user: with `user$`, and without it through `restart()`.
import { createClient, retryWithBackoff, webSocketTransport, withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { identity, map, timer } from 'rxjs';
import { marbles } from '../run.js';
import { brief, stage } from './stage.js';

const next = (id: string, n: string) => ({ id, type: 'next', payload: { data: { n } } });
const refusal = (code) => ({ id: '1', type: 'error', payload: [{ message: 'No', extensions: { code } }] });
const MESSAGES = {
  a: { type: 'connection_ack' },
  x: next('1', 'x'),
  y: next('2', 'y'),
  e: refusal('SUBSCRIPTION_JWT_EXPIRED'),
  u: refusal('UNAUTHENTICATED'),
};
const slowly = { initialDelay: 200, jitter: 0 };

function setUp(helpers, diagrams: string[], options = {}) {
  const { webSocket, sent$, lives } = stage(helpers, diagrams, MESSAGES);
  const transport = webSocketTransport({ url: 'ws://test', webSocket, closeDelay: Infinity, pingInterval: 0 });
  const { query$ } = createClient({ transport, ...options });
  return {
    lives,
    transport,
    query$,
    /** `i` for each connection, the id of each operation that is sent, and `s` for each stop. */
    sent$: sent$.pipe(map(({ type, id }) => ({ connection_init: 'i', subscribe: id, complete: 's' })[type])),
    restartAt: (time: number) => timer(time).subscribe(transport.restart),
  };
}

describe('at a change of user$', () => {
  const users = { A: 'ada', B: 'ben' };

  it(
    'a mutation in the queue is never sent',
    marbles((m) => {
      const { query$, lives, sent$ } = setUp(m, ['-o---a'], { user$: m.cold('A--B', users) });
      m.expectObservable(brief(query$('mutation { n }'))).toBe('---#', {}, 'UserChanged');
      m.expectObservable(sent$).toBe('-i');
      m.expectSubscriptions(lives[0]).toBe('^--!');
    }),
  );

  it(
    "a mutation that has left finishes on the old socket, and the next user's gets a new one",
    marbles((m) => {
      const { query$, lives } = setUp(m, ['-oa------x', '-oay'], { user$: m.cold('A--B', users) });
      m.expectObservable(brief(query$('mutation { n }'))).toBe('---------(x|)');
      m.expectObservable(brief(query$('mutation { n }')), '----^').toBe('-------(y|)');
      m.expectSubscriptions(lives[0]).toBe('^--------!');
      m.expectSubscriptions(lives[1]).toBe('----^');
    }),
  );

  it(
    'an idle socket is closed',
    marbles((m) => {
      const { query$, lives } = setUp(m, ['-oax'], { user$: m.cold('A-----B', users) });
      m.expectObservable(brief(query$('{ n }'))).toBe('---(x|)');
      m.expectSubscriptions(lives[0]).toBe('^-----!');
    }),
  );
});

it(
  'a user does not get the socket that a client without user$ has opened',
  marbles((m) => {
    const { query$, transport, lives } = setUp(m, ['-oax', '-oay'], { user$: m.cold('A') });
    m.expectObservable(brief(createClient({ transport }).query$('{ n }'))).toBe('---(x|)');
    m.expectObservable(brief(query$('{ n }')), '-----^').toBe('--------(y|)');
    m.expectSubscriptions(lives[0]).toBe('^----!');
  }),
);

describe('after restart()', () => {
  it(
    'no one joins a query on the old socket',
    marbles((m) => {
      const { query$, lives, restartAt } = setUp(m, ['-oa------x', '-oay'], { middleware: [withSharing()] });
      restartAt(3);
      m.expectObservable(brief(query$('{ n }'))).toBe('---------(x|)');
      m.expectObservable(brief(query$('{ n }')), '----^').toBe('-------(y|)');
      m.expectObservable(brief(query$('{ n }')), '-----^').toBe('-------(y|)');
      m.expectSubscriptions(lives[1]).toBe('----^');
    }),
  );

  it.each([
    ['at once if it says @live', 'query @live { n }', '---#', '^--!'],
    ['at its second result if it has another directive', 'query @poll { n }', '-----x-#', '^------!'],
  ])('a live query that had no result yet ends %s', (_, document, expected, life) =>
    marbles((m) => {
      const { query$, lives, restartAt } = setUp(m, ['-oa--x-x']);
      restartAt(3);
      m.expectObservable(brief(query$(document))).toBe(expected, undefined, 'Connection, retryable');
      m.expectSubscriptions(lives[0]).toBe(life);
    })(),
  );

  const refreshing = () => withTokenRefresh(timer(4), { isExpired: ({ errors }) => !!errors });

  it.each([
    ['is refused on the old socket', '-oa--e', () => [refreshing()], identity, '---------#'],
    ['waits for the refresh after an error', '-oae', () => [refreshing()], identity, '-------#'],
    ['waits for the refresh after a result', '-oau', () => [refreshing()], identity, '-------#'],
    ['waits for withRetry', '-|', () => [withRetry(slowly)], identity, '201ms #'],
    ['waits for retryWithBackoff', '-|', () => [], retryWithBackoff(slowly), '201ms #'],
  ])('a mutation that %s is not sent again', (_, diagram, middleware, operator, expected) =>
    marbles((m) => {
      const { query$, lives, restartAt } = setUp(m, [diagram, '-oay'], { middleware: middleware() });
      restartAt(4);
      m.expectObservable(brief(query$('mutation { n }').pipe(operator))).toBe(expected, {}, 'UserChanged');
      m.expectSubscriptions(lives[1]).toBe([]);
    })(),
  );

  it(
    'a mutation that moved to the new socket unsent may be retried there',
    marbles((m) => {
      const { query$, lives, restartAt } = setUp(m, ['-o', '-|', '-oay'], { middleware: [withRetry(slowly)] });
      restartAt(2);
      m.expectObservable(brief(query$('mutation { n }'))).toBe('206ms (y|)');
      m.expectSubscriptions(lives[2]).toBe('203ms ^');
    }),
  );
});
