import { createClient } from 'rxgql';
import { defer, map, Observable, of, Subject } from 'rxjs';
import { singleConnection } from '../../lib/transports/http/single-connection/single-connection.js';
import { marbles } from '../run.js';

const bytes = (text) => new TextEncoder().encode(text);
const next = (id) => `event: next\ndata: {"id":"${id}","payload":{"data":{"n":${id}}}}\n\n`;
const EVENTS = { a: next(1), b: next(2), z: 'event: complete\ndata: {"id":"1"}\n\n', h: ':\n\n' };
const values = { a: { data: { n: 1 } }, b: { data: { n: 2 } }, s: 'started' };
const timedOut = (option, liveFor) => expect.objectContaining({ option, liveFor });

/** Each request is answered as its marble says. `run$` shows `onStart` as s, and `deletes$` each DELETE as d. */
function stage({ cold }, { stream, PUT = '-(r|)', GET = '-(r|)', POST = '-(r|)', ...options }) {
  const events$ = cold(stream, EVENTS);
  const reply = (status, type, body$) => ({ r: { status, headers: new Headers({ 'content-type': type }), body$ } });
  const replies = {
    PUT: cold(PUT, reply(201, 'text/plain', of(bytes('token')))),
    GET: cold(GET, reply(200, 'text/event-stream', events$.pipe(map(bytes)))),
    POST: cold(POST, reply(202, '', of())),
    DELETE: cold('-(r|)', reply(200, '', of())),
  };
  const deletes$ = new Subject();
  const send = ({ method }) =>
    defer(() => {
      if (method === 'DELETE') deletes$.next('d');
      return replies[method];
    });
  const transport = singleConnection({ options: { url: '/graphql', ...options }, send });
  const run$ = new Observable((all) =>
    transport({ kind: 'subscription', query: '', onStart: () => all.next(values.s) }).subscribe(all),
  );
  return { transport, run$, events$, deletes$, replies };
}

describe('single-connection mode', () => {
  it(
    'opens one stream, stops an operation with a DELETE, and the last with the stream',
    marbles((helpers) => {
      const { expectObservable, expectSubscriptions } = helpers;
      const { run$, events$, deletes$ } = stage(helpers, { stream: '--a---ba-ab' });
      expectObservable(run$, '^---------!   ').toBe('---sa----a    ', values);
      expectObservable(run$, '-----^-------!').toBe('------s-b---b ', values);
      expectObservable(deletes$).toBe('----------d');
      expectSubscriptions(events$.subscriptions).toBe('--^----------!');
    }),
  );

  it(
    'sends no DELETE for operations that end together, or that the server has completed',
    marbles((helpers) => {
      const { expectObservable, expectSubscriptions } = helpers;
      const { run$, events$, deletes$ } = stage(helpers, { stream: '---z' });
      expectObservable(run$, '^-------!').toBe('---s-|', values);
      expectObservable(run$, '^-------!').toBe('---s  ', values);
      expectObservable(run$, '^-------!').toBe('---s  ', values);
      expectObservable(deletes$).toBe('');
      expectSubscriptions(events$.subscriptions).toBe('--^-----!');
    }),
  );

  it(
    'reports the start before an event that overtakes the answer to its POST',
    marbles((helpers) => {
      const { run$, events$ } = stage(helpers, { stream: '-a----a', POST: '---(r|)' });
      helpers.expectObservable(run$, '^---------!').toBe('---(sa)-a', values);
      helpers.expectSubscriptions(events$.subscriptions).toBe('--^-------!');
    }),
  );

  it(
    'lets no DELETE overtake its POST',
    marbles((helpers) => {
      const { run$, deletes$, replies } = stage(helpers, { stream: '-', POST: '-----(r|)' });
      helpers.expectObservable(run$, '^--!      ').toBe('');
      helpers.expectObservable(run$, '^--------!').toBe('-------s', values);
      helpers.expectObservable(deletes$).toBe('-------d');
      helpers.expectSubscriptions(replies.POST.subscriptions).toBe(['--^----!', '--^----!']);
    }),
  );

  it(
    'keeps the stream open for an abandoned POST, but not for ever',
    marbles((helpers) => {
      const { run$, events$, replies } = stage(helpers, { stream: '-', POST: '-' });
      helpers.expectObservable(run$, '^--!').toBe('');
      helpers.expectSubscriptions(replies.POST.subscriptions).toBe('--^ 2s !');
      helpers.expectSubscriptions(events$.subscriptions).toBe('--^ 2s !');
    }),
  );

  it(
    'counts timeout over all three requests',
    marbles((helpers) => {
      const slow = '---(r|)';
      const { run$, events$ } = stage(helpers, { stream: '-', PUT: slow, GET: slow, POST: slow, timeout: 7 });
      helpers.expectObservable(run$, '^ 1s !').toBe('-------#', values, timedOut('timeout', 0));
      helpers.expectSubscriptions(events$.subscriptions).toBe('------^--!');
    }),
  );

  it(
    'fails each operation at a silence of the stream, with its own time as a live stream before that silence',
    marbles((helpers) => {
      const { run$, events$ } = stage(helpers, { stream: '---h', idleTimeout: 5 });
      helpers.expectObservable(run$, '^ 1s !     ').toBe('---s------#', values, timedOut('idleTimeout', 2));
      helpers.expectObservable(run$, '-----^ 1s !').toBe('------s---#', values, timedOut('idleTimeout', 0));
      helpers.expectSubscriptions(events$.subscriptions).toBe('--^-------!');
    }),
  );

  it.each([
    ['h', '---s', '--^ 99998ms !'],
    ['hh', '---s 64999ms #', '--^ 65s !'],
  ])('by default bounds silence only after a heartbeat that is not the opening comment (%s)', (stream, seen, open) =>
    marbles((helpers) => {
      const { run$, events$ } = stage(helpers, { stream });
      helpers.expectObservable(run$, '^ 100s !').toBe(seen, values, timedOut('idleTimeout', 0));
      helpers.expectSubscriptions(events$.subscriptions).toBe(open);
    })(),
  );
});

it(
  "does not put the next user on the old one's stream, which is still open for an unanswered POST",
  marbles((helpers) => {
    const { transport, events$ } = stage(helpers, { stream: '-', POST: '------(r|)' });
    const { subscribe$ } = createClient({ transport, user$: helpers.cold('A---B') });
    helpers
      .expectObservable(subscribe$('subscription { n }'))
      .toBe('----#', {}, expect.objectContaining({ name: 'UserChangedError' }));
    helpers.expectObservable(subscribe$('subscription { n }'), '-----^ 20ms !').toBe('');
    helpers.expectSubscriptions(events$.subscriptions).toBe(['--^-----!', '7ms ^ 18ms !']);
  }),
);
