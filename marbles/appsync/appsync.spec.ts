import { createClient } from 'rxgql';
import { apiKeyAuth, appSyncTransport, tokenAuth } from 'rxgql/appsync';
import { map, Subject } from 'rxjs';
import { marbles } from '../run.js';
import { brief, stage } from '../socket/stage.js';

const limit = { errors: { errorType: 'LimitExceededError', message: 'Rate limit exceeded' } };
const MESSAGES = {
  a: { type: 'connection_ack', payload: { connectionTimeoutMs: 0 } },
  A: { type: 'connection_ack', payload: { connectionTimeoutMs: 5 } },
  B: { type: 'connection_ack', payload: { connectionTimeout: 5 } },
  k: { type: 'ka' },
  s: { type: 'start_ack', id: '1' },
  t: { type: 'start_ack', id: '2' },
  x: { type: 'data', id: '1', payload: { data: { n: 'x' } } },
  l: { type: 'error', payload: limit },
};

/** What the client sends: `i`nit, an id to start, and a letter to stop (`a` stops 1). */
const letter = ({ type, id }) => ({ connection_init: 'i', start: id, stop: ' ab'[id] })[type];

function setUp(helpers, diagram: string, options = {}) {
  const { webSocket, sent$, lives } = stage(helpers, [diagram], MESSAGES);
  const defaults = { url: 'https://test/graphql', auth: apiKeyAuth('key'), closeDelay: 5, keepAliveTimeout: 0 };
  const transport = appSyncTransport({ ...defaults, webSocket, ...options });
  const started$ = new Subject();
  const events$ = brief(
    createClient({ transport }).subscribe$('subscription { n }', { onStart: () => started$.next('s') }),
  );
  return { events$, started$, life: lives[0], sent$: sent$.pipe(map(letter)) };
}

it(
  'onStart fires at start_ack, and leaving then sends stop',
  marbles((m) => {
    const { events$, started$, sent$, life } = setUp(m, '-oa--s-x');
    m.expectObservable(events$, '                        ^--------!').toBe('-------x');
    m.expectObservable(started$).toBe('                  -----s');
    m.expectObservable(sent$).toBe('                     -i1------a');
    m.expectSubscriptions(life).toBe('                   ^-------------!');
  }),
);

it(
  'an unsubscribe before start_ack sends stop when it comes',
  marbles((m) => {
    const { events$, started$, sent$, life } = setUp(m, '-oa---sx');
    m.expectObservable(events$, '                        ^---!').toBe('');
    m.expectObservable(started$).toBe('');
    m.expectObservable(sent$).toBe('                     -i1---a');
    m.expectSubscriptions(life).toBe('                   ^--------!');
  }),
);

it(
  'an unsubscribe while credentials are pending sends nothing',
  marbles((m) => {
    const token$ = m.cold('                     ---t');
    const { events$, sent$, life } = setUp(m, '-oa', { auth: tokenAuth(() => token$) });
    m.expectObservable(events$, '               ^------!').toBe('');
    m.expectSubscriptions(token$.subscriptions).toBe(['^--!', '-----^-!']);
    m.expectObservable(sent$).toBe('            ----i');
    m.expectSubscriptions(life).toBe('          ---^--------!');
  }),
);

it(
  'a missing start_ack meets ackTimeout, and a late one is stopped',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-oa-----s', { ackTimeout: 4 });
    m.expectObservable(events$).toBe('         ------#', {}, 'Timeout, retryable');
    m.expectObservable(sent$).toBe('           -i1-----a');
    m.expectSubscriptions(life).toBe('         ^----------!');
  }),
);

it.each([
  ['connectionTimeoutMs', '-oAs--k--k', undefined, 14],
  ['connectionTimeout', '-oBs--k--k', undefined, 14],
  ['the default of five minutes', '-oas--k--k', undefined, 300_009],
  ['keepAliveTimeout', '-oAs--k--k', 20, 29],
])('the keep-alive deadline comes from %s', (_, diagram, keepAliveTimeout, end) =>
  marbles((m) => {
    const { events$, life } = setUp(m, diagram, { keepAliveTimeout });
    m.expectObservable(events$).toBe(`${end}ms #`, {}, 'Timeout, retryable');
    m.expectSubscriptions(life).toBe(`^ ${end - 1}ms !`);
  })(),
);

it(
  'an error with no id fails the unanswered starts, and else the connection',
  marbles((m) => {
    const { events$, sent$, life } = setUp(m, '-oas--l-tx-l');
    m.expectObservable(events$, '              ----^').toBe('------#', {}, 'Server, retryable');
    m.expectObservable(events$).toBe('         ---------x-#', undefined, 'Server, retryable');
    m.expectObservable(sent$).toBe('           -i1-2---b');
    m.expectSubscriptions(life).toBe('         ^----------!');
  }),
);
