import { createClient } from 'rxgql';
import { actionCableTransport } from 'rxgql/actioncable';
import { map } from 'rxjs';
import { marbles } from '../run.js';
import { brief, stage } from '../socket/stage.js';

const identifier = '{"channel":"GraphqlChannel","channelId":"1"}';
const reply = (result: object, more = true) => ({ identifier, message: { result, more } });
const MESSAGES = {
  w: { type: 'welcome' },
  p: { type: 'ping', message: 1 },
  c: { identifier, type: 'confirm_subscription' },
  l: reply({ data: {} }),
  x: reply({ data: { n: 'x' } }),
  e: reply({ data: null, errors: [{ message: 'not allowed', path: ['n'] }] }),
};
const [EVENTS, MUTATION] = ['subscription { n }', 'mutation { n }'];

// What is sent is shown by the first letter of each command: `s`ubscribe, `m`essage and `u`nsubscribe.
it.each([
  ['the confirmation is no event', EVENTS, '-ow-c-l-x', '^--------!', '--------x', '--s-m----u', undefined],
  ['an initial value is an event', EVENTS, '-ow-c-x', '^-------!', '------x', '--s-m---u', undefined],
  ['a rejected subscription ends', EVENTS, '-ow-c-e', '^', '------(e|)', '--s-m-u', undefined],
  ['leaving waits for the channel', EVENTS, '-ow-c', '^--!', '', '--s-u', undefined],
  ['leaving waits for the first reply', EVENTS, '-ow-c--l', '^----!', '', '--s-m--u', undefined],
  ['an unconfirmed mutation is retryable', MUTATION, '-ow', '^', '-------#', '--s----u', 'Timeout, retryable'],
  ['an unanswered mutation is not', MUTATION, '-ow-c', '^', '---------#', '--s-m----u', 'Timeout'],
])('%s', (_, document, server, subscription, results, sent, error) =>
  marbles((m) => {
    const { webSocket, sent$, lives } = stage(m, [server], MESSAGES);
    const options = { url: 'ws://test', webSocket, ackTimeout: 5, keepAliveTimeout: 0, closeDelay: Infinity };
    const { query$ } = createClient({ transport: actionCableTransport(options) });
    m.expectObservable(brief(query$(document)), subscription).toBe(results, undefined, error);
    m.expectObservable(sent$.pipe(map(({ command }) => command[0]))).toBe(sent);
    m.expectSubscriptions(lives[0]).toBe('^');
  })(),
);

it(
  'missing pings are a timeout',
  marbles((m) => {
    const { webSocket, lives } = stage(m, ['-owcl 2995ms p'], MESSAGES);
    const { subscribe$ } = createClient({ transport: actionCableTransport({ url: 'ws://test', webSocket }) });
    m.expectObservable(brief(subscribe$(EVENTS))).toBe('13s #', undefined, 'Timeout, retryable');
    m.expectSubscriptions(lives[0]).toBe('^ 12999ms !');
  }),
);
