import { createClient, retryWithBackoff, webSocketTransport, withTokenRefresh } from 'rxgql';
import { mergeMap, timer } from 'rxjs';
import { marbles } from '../run.js';
import { brief, stage } from './stage.js';

const next = (id: string, n: string) => ({ id, type: 'next', payload: { data: { n } } });
const error = (id: string, fields: object) => ({ id, type: 'error', payload: [{ message: 'no', ...fields }] });
const unavailable = { extensions: { code: 'SERVICE_UNAVAILABLE' } };
const retry = retryWithBackoff({ initialDelay: 1, factor: 1, jitter: 0 });

function setUp(helpers, diagrams: string[], messages: object, middleware = []) {
  const { webSocket, lives } = stage(helpers, diagrams, { a: { type: 'connection_ack' }, ...messages });
  const transport = webSocketTransport({ url: 'ws://test', webSocket, closeDelay: Infinity, pingInterval: 0 });
  return { events$: createClient({ transport, middleware }).subscribe$('subscription { n }'), lives };
}

it.each(['SUBSCRIPTION_SCHEMA_RELOAD', 'SERVICE_UNAVAILABLE'])('after %s, the retry goes to a new socket', (code) =>
  marbles((m) => {
    const messages = { e: error('1', { extensions: { code } }), x: next('2', 'x') };
    const { events$, lives } = setUp(m, ['-oa-e', '-oa-x'], messages);
    m.expectObservable(brief(events$.pipe(retry))).toBe('108ms x');
    m.expectSubscriptions(lives[0]).toBe('^----!');
    m.expectSubscriptions(lives[1]).toBe('104ms ^');
  })(),
);

it(
  'a retired socket stays for the operations that still run on it',
  marbles((m) => {
    const messages = { e: error('2', unavailable), x: next('1', 'x'), y: next('3', 'y') };
    const { events$, lives } = setUp(m, ['-oa-e 195ms x', '-oa-y'], messages);
    m.expectObservable(brief(events$), '^ 299ms !').toBe('200ms x');
    m.expectObservable(brief(events$.pipe(retry))).toBe('108ms y');
    m.expectSubscriptions(lives[0]).toBe('^ 299ms !');
    m.expectSubscriptions(lives[1]).toBe('104ms ^');
  }),
);

it(
  'a gateway that retires each new socket is asked ever more slowly',
  marbles((m) => {
    const messages = { e: error('1', unavailable), f: error('2', unavailable) };
    const { events$, lives } = setUp(m, ['-oa-e', '-oa-f', '-oa'], messages);
    m.expectObservable(events$.pipe(retry)).toBe('');
    m.expectSubscriptions(lives[1]).toBe('104ms ^----!');
    m.expectSubscriptions(lives[2]).toBe('308ms ^');
  }),
);

it(
  "a resolver's SERVICE_UNAVAILABLE is a result, and keeps the socket",
  marbles((m) => {
    const messages = { e: error('1', { ...unavailable, path: ['n'] }), x: next('2', 'x') };
    const { events$, lives } = setUp(m, ['-oa-e---x'], messages);
    m.expectObservable(brief(events$)).toBe('----(e|)');
    m.expectObservable(brief(timer(6).pipe(mergeMap(() => events$)))).toBe('--------x');
    m.expectSubscriptions(lives[0]).toBe('^');
  }),
);

describe.each(['jwt expired', 'Signature has expired'])("%j as an operation's error", (message) => {
  const messages = { e: error('1', { message }), x: next('2', 'x') };

  it(
    'has withTokenRefresh renew the token and the socket',
    marbles((m) => {
      const refresh$ = m.cold('--t');
      const { events$, lives } = setUp(m, ['-oa-e', '-oa-x'], messages, [withTokenRefresh(refresh$)]);
      m.expectObservable(brief(events$)).toBe('----------x');
      m.expectSubscriptions(refresh$.subscriptions).toBe('----^-!');
      m.expectSubscriptions(lives[1]).toBe('------^');
    }),
  );

  it(
    'is a result without it',
    marbles((m) => {
      const { events$, lives } = setUp(m, ['-oa-e'], messages);
      m.expectObservable(brief(events$.pipe(retry))).toBe('----(e|)');
      m.expectSubscriptions(lives[0]).toBe('^');
    }),
  );
});
