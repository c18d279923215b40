import { createClient, retryWithBackoff, webSocketTransport } from 'rxgql';
import { catchError, ignoreElements, map, merge, of, retry, switchMap, timer } from 'rxjs';
import { marbles } from '../run.js';
import { brief, stage } from './stage.js';

const next = (id: string, n: string) => ({ id, type: 'next', payload: { data: { n } } });
const MESSAGES = {
  a: { type: 'connection_ack' },
  k: { type: 'ka' },
  p: { type: 'ping' },
  q: { type: 'pong' },
  x: next('1', 'x'),
  y: next('2', 'y'),
  z: next('3', 'z'),
  c: { id: '1', type: 'complete' },
};
/** What the client sends: `i`nit, `p`ing, `q` for pong, an id to start, and a letter to stop (`a` stops 1). */
const letter = ({ type, id }) =>
  ({ connection_init: 'i', ping: 'p', pong: 'q', subscribe: id, start: id })[type] ?? ' abc'[id];

function setUp(helpers, diagrams: string[], options = {}, server = {}) {
  const { webSocket, sent$, ...rest } = stage(helpers, diagrams, MESSAGES, server);
  const transport = webSocketTransport({ url: 'ws://test', webSocket, closeDelay: 2, pingInterval: 0, ...options });
  const { subscribe$ } = createClient({ transport });
  return {
    ...rest,
    transport,
    sent$: sent$.pipe(map(letter)),
    status$: transport.state$.pipe(
      map(({ status }) => ({ idle: 'i', connecting: 'g', connected: 'c', closed: 'x' })[status]),
    ),
    events$: brief(subscribe$('subscription { n }')),
    mutation$: brief(subscribe$('mutation { n }')),
    at: (frame: number, action: () => void) => timer(frame).subscribe(action),
  };
}

describe('the life of the socket', () => {
  it(
    'opens for the first operation, is shared, and closes closeDelay after the last',
    marbles((m) => {
      const { events$, lives, sent$, status$ } = setUp(m, ['-o-a-x--y']);
      m.expectObservable(status$).toBe('          i-g--c--------i');
      m.expectSubscriptions(lives[0]).toBe('      --^-----------!');
      m.expectObservable(events$, '               --^------!').toBe('-------x');
      m.expectObservable(events$, '               ------^-----!').toBe('----------y');
      m.expectObservable(sent$).toBe('            ---i-12--a--b');
    }),
  );

  it(
    'stays open for an operation that comes within closeDelay',
    marbles((m) => {
      const { events$, lives } = setUp(m, ['-oa-c---y'], { closeDelay: 3 });
      m.expectObservable(events$).toBe('          ----|');
      m.expectObservable(events$, '               ------^---!').toBe('--------y');
      m.expectSubscriptions(lives[0]).toBe('      ^------------!');
    }),
  );

  it(
    'stays open for good with closeDelay: Infinity',
    marbles((m) => {
      const { events$, lives } = setUp(m, ['-oa-c'], { closeDelay: Infinity });
      m.expectObservable(events$).toBe('----|');
      m.expectSubscriptions(lives[0]).toBe('^');
    }),
  );

  it(
    'is never opened for an operation that leaves within its tick, or while credentials are pending',
    marbles((m) => {
      const params$ = m.cold('-----t', { t: {} });
      const { events$, lives } = setUp(m, ['-oa'], { connectionParams: () => params$ });
      events$.subscribe().unsubscribe();
      m.expectObservable(events$, '               --^--!').toBe('');
      m.expectSubscriptions(params$.subscriptions).toBe('--^--!');
      m.expectSubscriptions(lives[0]).toBe([]);
    }),
  );
});

describe('switchMap', () => {
  it(
    'sends nothing for an operation that it cancels before the ack',
    marbles((m) => {
      const { events$, lives, sent$ } = setUp(m, ['-o---a-y'], { closeDelay: 0 });
      m.expectObservable(m.cold('t--t').pipe(switchMap(() => events$))).toBe('-------y');
      m.expectObservable(sent$).toBe('            -i---2');
      m.expectSubscriptions(lives[0]).toBe('      ^');
    }),
  );

  it(
    'keeps the socket, and sends nothing for an operation that lasts less than a tick',
    marbles((m) => {
      const { events$, lives, sent$ } = setUp(m, ['-oa-x-----z'], { closeDelay: 0 });
      const triggers$ = merge(of(0), timer(6).pipe(switchMap(() => of(1, 2))));
      m.expectObservable(triggers$.pipe(switchMap(() => events$))).toBe('----x-----z');
      m.expectObservable(sent$).toBe('            -i1---(a3)');
      m.expectSubscriptions(lives[0]).toBe('      ^');
    }),
  );
});

describe('deadlines', () => {
  it(
    'ackTimeout is not put off by ka or ping, which is answered',
    marbles((m) => {
      const { mutation$, lives, sent$ } = setUp(m, ['-o-k-p-k'], { ackTimeout: 8 });
      m.expectObservable(mutation$).toBe('        --------#', {}, 'Timeout, retryable');
      m.expectObservable(sent$).toBe('            -i---q');
      m.expectSubscriptions(lives[0]).toBe('      ^-------!');
    }),
  );

  it(
    'ackTimeout covers credentials that never come, and ends at the ack',
    marbles((m) => {
      const stuck = setUp(m, ['-oa'], { ackTimeout: 4, connectionParams: () => m.cold('-') });
      const healthy = setUp(m, ['-oa-----x'], { ackTimeout: 4 });
      m.expectObservable(stuck.events$).toBe('    ----#', {}, 'Timeout, retryable');
      m.expectSubscriptions(stuck.lives[0]).toBe([]);
      m.expectObservable(healthy.events$).toBe('  --------x');
      m.expectSubscriptions(healthy.lives[0]).toBe('^');
    }),
  );

  it(
    'a frozen link is abandoned at the pong deadline; a pong or an event meets it',
    marbles((m) => {
      const diagram = '                           -oa-----q----x--------x';
      const { events$, lives, sent$ } = setUp(m, [diagram], { pingInterval: 5, pongTimeout: 3 });
      m.expectObservable(sent$).toBe('            -i1----p----p----p');
      m.expectObservable(events$).toBe('          -------------x------#', undefined, 'Timeout, retryable');
      m.expectSubscriptions(lives[0]).toBe('      ^-------------------!');
    }),
  );

  it(
    'by default pings after 20 s and waits 10 s',
    marbles((m) => {
      const { events$, lives, sent$ } = setUp(m, ['-oa'], { pingInterval: undefined });
      m.expectObservable(sent$).toBe('-i1 19999ms p');
      m.expectObservable(events$).toBe('-- 30s #', {}, 'Timeout, retryable');
      m.expectSubscriptions(lives[0]).toBe('^- 30s !');
    }),
  );

  it(
    'pongTimeout: 0 pings without a deadline',
    marbles((m) => {
      const { events$, lives, sent$ } = setUp(m, ['-oa'], { pingInterval: 4, pongTimeout: 0 });
      m.expectObservable(events$, '               ^----------!').toBe('');
      m.expectObservable(sent$).toBe('            -i1---p---pa');
      m.expectSubscriptions(lives[0]).toBe('      ^------------!');
    }),
  );

  it(
    'keepAliveTimeout starts over with each message, and the legacy protocol sends no ping',
    marbles((m) => {
      const options = { keepAliveTimeout: 4, pingInterval: 1 };
      const { events$, lives, sent$ } = setUp(m, ['-oa--k--x--k'], options, { protocol: 'graphql-ws' });
      m.expectObservable(events$).toBe('           --------x------#', undefined, 'Timeout, retryable');
      m.expectObservable(sent$).toBe('             -i1');
      m.expectSubscriptions(lives[0]).toBe('       ^--------------!');
    }),
  );

  it.each([
    ['is 65 s once the server has repeated its ka', '-oakk', undefined, '---- 65s #', '^--- 65s !'],
    ['stays off after a single ka', '-oak', undefined, '', '^'],
    ['is turned off by 0', '-oakk', 0, '', '^'],
  ])('the default keepAliveTimeout %s', (_, diagram, keepAliveTimeout, expected, life) =>
    marbles((m) => {
      const { events$, lives } = setUp(m, [diagram], { keepAliveTimeout }, { protocol: 'graphql-ws' });
      m.expectObservable(events$).toBe(expected, {}, 'Timeout, retryable');
      m.expectSubscriptions(lives[0]).toBe(life);
    })(),
  );
});

describe('after a failure', () => {
  it(
    'a mutation that was sent is not sent again',
    marbles((m) => {
      const { mutation$, lives, sent$ } = setUp(m, ['-oa--|']);
      m.expectObservable(mutation$).toBe('        -----#', {}, 'Connection');
      m.expectObservable(sent$).toBe('            -i1');
      m.expectSubscriptions(lives[0]).toBe('      ^----!');
    }),
  );

  it(
    'a mutation that was never sent is retryable',
    marbles((m) => {
      const { mutation$, lives } = setUp(m, ['-o-|']);
      m.expectObservable(mutation$).toBe('        ---#', {}, 'Connection, retryable');
      m.expectSubscriptions(lives[0]).toBe('      ^--!');
    }),
  );

  it.each([1000, 1011])('code %d is retried with backoff', (closeCode) =>
    marbles((m) => {
      const { transport, lives } = setUp(m, ['-oax#', '-oay'], {}, { closeCode });
      const events$ = createClient({ transport }).subscribe$('subscription { n }');
      m.expectObservable(brief(events$.pipe(retryWithBackoff({ jitter: 0 })))).toBe('---x 500ms ---y');
      m.expectSubscriptions(lives[0]).toBe('^---!');
      m.expectSubscriptions(lives[1]).toBe('---- 500ms ^');
    })(),
  );

  it(
    'attempts are paced even if the server acknowledges each, and the caller retries at once',
    marbles((m) => {
      const { events$, lives } = setUp(m, ['-(oa|)']);
      m.expectObservable(events$.pipe(retry(7))).toBe('7108ms #', {}, 'Connection, retryable');
      m.expectSubscriptions(lives[0]).toBe([0, 101, 302, 703, 1504, 3105, 5106, 7107].map((at) => `${at}ms ^!`));
    }),
  );

  it(
    'leaving during the pause leaves nothing running',
    marbles((m) => {
      const { events$, lives, status$ } = setUp(m, ['-o-|']);
      m.expectObservable(events$.pipe(retry()), ' -^--------!').toBe('');
      m.expectObservable(status$).toBe('          ig--x-----i');
      m.expectSubscriptions(lives[0]).toBe('      -^--!');
    }),
  );

  it(
    '1,000 subscriptions meet a 5 s outage with at most 15 attempts, and all come back',
    marbles((m) => {
      let isDown = false;
      let started = 0;
      const up = stage(m, ['-oa 997ms |', '-oa'], MESSAGES);
      const down = stage(m, ['-|'], MESSAGES);
      const webSocket = (url, protocols) => (isDown ? down : up).webSocket(url, protocols);
      const { subscribe$ } = createClient({
        transport: webSocketTransport({ url: 'ws://test', webSocket, pingInterval: 0 }),
      });
      const events$ = subscribe$('subscription { n }', { onStart: () => started++ });
      for (let i = 0; i < 1000; i++) events$.pipe(retryWithBackoff({ maxDelay: 2000 })).subscribe();
      timer(999).subscribe(() => (isDown = true));
      timer(6000).subscribe(() => (isDown = false));
      m.flush();
      expect(started).toBe(2000);
      expect(up.lives.map((life) => life.length)).toEqual([1, 1]);
      expect(down.lives[0].length + 1).toBeLessThanOrEqual(15);
    }),
  );
});

describe('restart()', () => {
  it(
    'lets a mutation finish on the old socket, while subscriptions move to a new one at once',
    marbles((m) => {
      const { transport, mutation$, lives, sent$, at } = setUp(m, ['-oa------xc', '-oaz']);
      const events$ = createClient({ transport }).subscribe$('subscription { n }');
      at(5, transport.restart);
      m.expectObservable(mutation$).toBe('        ---------(x|)');
      m.expectObservable(brief(events$.pipe(retryWithBackoff())), '---^').toBe('--------z');
      m.expectObservable(sent$).toBe('            -i12-bi3-a');
      m.expectSubscriptions(lives[0]).toBe('      ^--------!');
      m.expectSubscriptions(lives[1]).toBe('      -----^');
    }),
  );

  it(
    'takes a mutation that was not yet sent to the new socket',
    marbles((m) => {
      const { transport, mutation$, lives, at } = setUp(m, ['-o---a', '-oaxc']);
      at(3, transport.restart);
      m.expectObservable(mutation$).toBe('        ------(x|)');
      m.expectSubscriptions(lives[0]).toBe('      ^--!');
      m.expectSubscriptions(lives[1]).toBe('      ---^----!');
    }),
  );

  it(
    'ends the pause after a failure',
    marbles((m) => {
      const { transport, mutation$, lives, at } = setUp(m, ['-|', '-oay']);
      at(4, transport.restart);
      m.expectObservable(mutation$.pipe(retry())).toBe('-------(y|)');
      m.expectSubscriptions(lives[1]).toBe('           ----^----!');
    }),
  );

  it(
    'a failure of the old socket does not touch the new one',
    marbles((m) => {
      const { transport, mutation$, events$, lives, status$, at } = setUp(m, ['-oa------|', '-oa----y']);
      at(4, transport.restart);
      m.expectObservable(mutation$, '             -^').toBe('----------#', {}, 'Connection');
      m.expectObservable(events$, '               -----^').toBe('------------y');
      m.expectObservable(status$).toBe('          ig-cig-c');
      m.expectSubscriptions(lives[1]).toBe('      -----^');
    }),
  );
});

describe('close()', () => {
  it(
    'ends operations on every socket and all later ones, and may be called twice',
    marbles((m) => {
      const { transport, mutation$, events$, lives, status$, at } = setUp(m, ['-oa', '-o'], { pingInterval: 50 });
      at(4, transport.restart);
      at(8, transport.close);
      at(9, transport.close);
      m.expectObservable(mutation$, '             -^').toBe('--------#', {}, 'Closed');
      m.expectObservable(events$, '               -----^').toBe('--------#', {}, 'Closed');
      m.expectObservable(events$, '               ----------^').toBe('----------#', {}, 'Closed');
      m.expectObservable(status$).toBe('          ig-cig--(x|)');
      m.expectSubscriptions(lives[0]).toBe('      -^------!');
      m.expectSubscriptions(lives[1]).toBe('      -----^--!');
    }),
  );
});

describe('keep-alives', () => {
  it.each([
    ['two gaps and a margin, if they come every 90 s', '-oak 89999ms k', 90_003 + 185_000],
    ['unset after a greeting on both sides of the ack', '-okak', undefined],
  ])('the default deadline is %s', (_, diagram, end) =>
    marbles((m) => {
      const { events$, lives } = setUp(m, [diagram], {}, { protocol: 'graphql-ws' });
      m.expectObservable(events$).toBe(end ? `${end}ms #` : '', {}, 'Timeout, retryable');
      m.expectSubscriptions(lives[0]).toBe(end ? `^ ${end - 1}ms !` : '^');
    })(),
  );

  it(
    'a second ack does not double the pings',
    marbles((m) => {
      const { events$, lives, sent$ } = setUp(m, ['-oa-a'], { pingInterval: 5, pongTimeout: 0 });
      m.expectObservable(events$, '               ^---------!').toBe('');
      m.expectObservable(sent$).toBe('            -i1----p--a-p');
      m.expectSubscriptions(lives[0]).toBe('      ^-----------!');
    }),
  );
});

describe('liveFor', () => {
  const liveFor$ = (transport, query = 'subscription { n }') =>
    createClient({ transport })
      .subscribe$(query)
      .pipe(
        ignoreElements(),
        catchError((error) => of(error.liveFor)),
      );

  it.each([
    ['runs from the sending to a drop', '-o--a----|', {}, undefined, 9, 5],
    ['runs to the last message before a freeze', '-oa--k', { keepAliveTimeout: 9 }, undefined, 14, 3],
    ['is 0 when nothing followed the ack', '-oa', { pingInterval: 5, pongTimeout: 4 }, undefined, 11, 0],
    ['is 0 without an ack', '-o', { ackTimeout: 9 }, undefined, 9, 0],
    ['is 0 for a query', '-oa------|', {}, 'query @cached { n }', 9, 0],
    ['counts for a live query', '-oax-----|', {}, 'query @live { n }', 9, 7],
  ])('%s', (_, diagram, options, query, end, liveFor) =>
    marbles((m) => {
      const { transport, lives } = setUp(m, [diagram], options);
      m.expectObservable(liveFor$(transport, query)).toBe(`${end}ms (l|)`, { l: liveFor });
      m.expectSubscriptions(lives[0]).toBe(`^ ${end - 1}ms !`);
    })(),
  );
});

describe('a request with credentialsRenewedAt', () => {
  const renewed$ = (transport, credentialsRenewedAt: number) =>
    brief(transport({ kind: 'subscription', query: 'subscription { n }', credentialsRenewedAt }));

  it(
    'gets a new socket, as do later requests, while the old one carries on',
    marbles((m) => {
      const { transport, events$, lives, status$ } = setUp(m, ['-oa--------x', '-oay--z']);
      m.expectObservable(events$, '               -^------------!').toBe('------------x');
      m.expectObservable(renewed$(transport, 4), '-----^').toBe('--------y');
      m.expectObservable(events$, '               ---------^').toBe('-----------z');
      m.expectObservable(status$).toBe('          ig-c-g-c');
      m.expectSubscriptions(lives[0]).toBe('      -^------------!');
      m.expectSubscriptions(lives[1]).toBe('      -----^');
    }),
  );

  it(
    'keeps a socket that read its credentials later',
    marbles((m) => {
      const { transport, events$, lives } = setUp(m, ['-oa---y']);
      m.expectObservable(events$, '               --^').toBe('');
      m.expectObservable(renewed$(transport, 1), '------^').toBe('--------y');
      m.expectSubscriptions(lives[0]).toBe('      --^');
    }),
  );

  it(
    'replaces a socket from the millisecond of the renewal, but only once',
    marbles((m) => {
      const { transport, events$, lives, at } = setUp(m, ['-oa', '-oa']);
      events$.subscribe();
      at(0, () => renewed$(transport, 0).subscribe());
      at(4, () => renewed$(transport, 0).subscribe());
      m.expectSubscriptions(lives[0]).toBe('      (^!)');
      m.expectSubscriptions(lives[1]).toBe('      ^');
    }),
  );

  it(
    'leaves state$ on the old socket when the new one has closed',
    marbles((m) => {
      const { transport, events$, lives, status$ } = setUp(m, ['-oa', '-oa']);
      m.expectObservable(events$, '               -^------------!').toBe('');
      m.expectObservable(renewed$(transport, 4), '-----^--!').toBe('');
      m.expectObservable(status$).toBe('          ig-c-g-c--c---i');
      m.expectSubscriptions(lives[0]).toBe('      -^------------!');
      m.expectSubscriptions(lives[1]).toBe('      -----^----!');
    }),
  );

  it(
    'does not hide the old socket from restart()',
    marbles((m) => {
      const { transport, events$, lives, at } = setUp(m, ['-oa', '-oa']);
      at(9, transport.restart);
      m.expectObservable(events$).toBe('          ---------#', {}, 'Connection, retryable');
      m.expectObservable(renewed$(transport, 4), '-----^').toBe('---------#', {}, 'Connection, retryable');
      m.expectSubscriptions(lives[0]).toBe('      ^--------!');
      m.expectSubscriptions(lives[1]).toBe('      -----^---!');
    }),
  );
});
