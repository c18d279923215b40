import { createClient } from 'rxgql';
import { phoenixTransport } from 'rxgql/phoenix';
import { catchError, map, of } from 'rxjs';
import { marbles } from '../run.js';
import { brief, stage } from '../socket/stage.js';

const CONTROL = '__absinthe__:control';
const reply = (ref: string, response = {}) => ['1', ref, CONTROL, 'phx_reply', { status: 'ok', response }];
const event = (n: string) => [null, null, 'T', 'subscription:data', { subscriptionId: 'T', result: { data: { n } } }];
const MESSAGES = {
  j: reply('1'),
  r: reply('2', { subscriptionId: 'T' }),
  s: reply('3', { subscriptionId: 'T' }),
  t: reply('3', { subscriptionId: 'other' }),
  v: reply('4', { subscriptionId: 'T' }),
  h: [null, '3', 'phoenix', 'phx_reply', { status: 'ok', response: {} }],
  x: event('x'),
  y: event('y'),
};

/** `sent$` has the first letter of each event: `p`hx_join, `d`oc, `u`nsubscribe and `h`eartbeat. */
function setUp(helpers, diagram: string, options = {}) {
  const { webSocket, sent$, lives } = stage(helpers, [diagram], MESSAGES);
  const transport = phoenixTransport({
    url: 'ws://test',
    webSocket,
    closeDelay: Infinity,
    pingInterval: 0,
    ...options,
  });
  const events$ = brief(createClient({ transport }).subscribe$('subscription { n }'));
  return { events$, life: lives[0], sent$: sent$.pipe(map((frame) => frame[3][0])) };
}

it(
  'an unsubscribe before the reply waits for the id',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-oj---xr-y', { closeDelay: 6 });
    m.expectObservable(events$, '              ^---!').toBe('');
    m.expectObservable(sent$).toBe('           -pd----u');
    m.expectSubscriptions(life).toBe('         ^---------!');
  }),
);

it(
  'an event that overtakes its reply is kept',
  marbles((m) => {
    const { events$, life } = setUp(m, '       -oj-x-r-y');
    m.expectObservable(events$).toBe('         ------x-y');
    m.expectSubscriptions(life).toBe('         ^');
  }),
);

it(
  'two subscriptions with one id both get events, and the last to leave unsubscribes',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-ojr--sx--y');
    m.expectObservable(events$, '              ^-------!').toBe('-------x');
    m.expectObservable(events$, '              -----^------!').toBe('-------x--y');
    m.expectObservable(sent$).toBe('           -pd--d------u');
    m.expectSubscriptions(life).toBe('         ^');
  }),
);

it.each([
  ['keeps it for a newcomer that gets the same', 's', '---------x', '-pd--d'],
  ['gives it up when the newcomer gets another', 't', '', '-pd--d--u'],
])('a subscriber that leaves its id while a reply is pending %s', (_, answer, events, sent) =>
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, `-ojr----${answer}x`);
    m.expectObservable(events$, '              ^-----!').toBe('');
    m.expectObservable(events$, '              -----^').toBe(events);
    m.expectObservable(sent$).toBe(sent);
    m.expectSubscriptions(life).toBe('         ^');
  })(),
);

it(
  'a subscription that gets no reply meets ackTimeout, and a late reply is unsubscribed',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-oj-----r', { ackTimeout: 4 });
    m.expectObservable(events$).toBe('         ------#', {}, 'Timeout, retryable');
    m.expectObservable(sent$).toBe('           -pd-----u');
    m.expectSubscriptions(life).toBe('         ^');
  }),
);

it(
  'an unanswered heartbeat ends the connection',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-ojr----h', { pingInterval: 5, pongTimeout: 2 });
    m.expectObservable(sent$).toBe('           -pd----h----h');
    m.expectObservable(events$).toBe('         --------------#', {}, 'Timeout, retryable');
    m.expectSubscriptions(life).toBe('         ^-------------!');
  }),
);

describe('with one id for two subscriptions, the server sends each event twice', () => {
  it(
    'and each subscriber gets it once, also when events are equal or their copies interleave',
    marbles((m) => {
      const { events$, life } = setUp(m, '     -ojrs-xxxx-xyxy');
      m.expectObservable(events$).toBe('       ------x-x--xy');
      m.expectObservable(events$).toBe('       ------x-x--xy');
      m.expectSubscriptions(life).toBe('       ^');
    }),
  );

  it.each([
    ['is a copy if the reply names the same id', 's', '------x---y', '----------(xy)'],
    ['is an event if it names another', 't', '------x---(xy)', ''],
  ])('a repeat that comes ahead of the second reply %s', (_, answer, first, second) =>
    marbles((m) => {
      const { events$, life } = setUp(m, `-ojr--xxy-${answer}`);
      m.expectObservable(events$).toBe(first);
      m.expectObservable(events$, '-----^').toBe(second);
      m.expectSubscriptions(life).toBe('^');
    })(),
  );

  it(
    'a reply that never comes holds events back for a while only',
    marbles((m) => {
      const { events$, life } = setUp(m, '-ojr--xx 10s y', { ackTimeout: 4 });
      m.expectObservable(events$).toBe('  ------x- 10s (xy)');
      m.expectObservable(events$, '       -----^').toBe('---------#', {}, 'Timeout, retryable');
      m.expectSubscriptions(life).toBe('  ^');
    }),
  );
});

it(
  'the wait for a reply is no live time',
  marbles((m) => {
    const { webSocket, lives } = stage(m, ['-oj----r--|'], MESSAGES);
    const events$ = phoenixTransport({ url: 'ws://test', webSocket })({
      kind: 'subscription',
      query: 'subscription { n }',
    });
    m.expectObservable(events$.pipe(catchError((error) => of(error.liveFor)))).toBe('10ms (l|)', { l: 3 });
    m.expectSubscriptions(lives[0]).toBe('^---------!');
  }),
);

it(
  'an id that was given up counts its copies afresh, even if the unsubscribe gets no reply',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-ojr---v-xx');
    m.expectObservable(events$, '              ^---!').toBe('');
    m.expectObservable(events$, '              -----^').toBe('---------xx');
    m.expectObservable(sent$).toBe('           -pd-ud');
    m.expectSubscriptions(life).toBe('         ^');
  }),
);
