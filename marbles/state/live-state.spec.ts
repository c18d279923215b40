import { createClient, liveState, retryWithBackoff, toData, TransportConnectionError } from 'rxgql';
import { withRetry, withSharing } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import {
  BehaviorSubject,
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  NEVER,
  of,
  Subject,
  takeUntil,
  tap,
} from 'rxjs';
import { marbles } from '../run.js';

const lost = new TransportConnectionError('lost');
const fatal = new Error('fatal');
const BACKOFF = { initialDelay: 3, factor: 1, jitter: 0 };
/** Every test leaves by then, so that none can hang. */
const LEAVE = '^ 5s !';

/** A state as text: its status, its data, `+` while a page loads, `~` while it refreshes, and its error. */
const summary = ({ status, data, error, loadingMore, refreshing }) =>
  [status, data, loadingMore && '+', refreshing && '~', error && `(${error.message})`].filter(Boolean).join(' ');

/**
 * Data is text, to which a change or a page is added. In `attempts`, `s` calls `onStart`, `x` `onStop` and `n`
 * `loadAtOnce`. The last of each list is used again once the list has run out.
 */
function stage(
  { attempts, loads, pages, more$ = undefined, reload$ = undefined, apply = (data, change) => data + change },
  backoff?,
) {
  const inTurn = (list) => {
    let index = 0;
    return () => list[Math.min(index++, list.length - 1)];
  };
  const [attempt, page] = [inTurn(attempts), inTurn(pages ?? [])];
  const changes = ({ onStart, onStop, loadAtOnce }) => {
    const signals = { s: onStart, x: onStop, n: loadAtOnce };
    return attempt().pipe(
      tap((value) => signals[value]?.()),
      filter((value) => !signals[value]),
    );
  };
  const loadMore = pages && ((data) => page().pipe(map((rows) => data + rows)));
  const source = { changes, load: loads && inTurn(loads), apply, more$, loadMore, reload$ };
  return liveState(source, { ...BACKOFF, ...backoff }).pipe(map(summary));
}

const l = 'loading';

describe('the first connection', () => {
  it(
    'loads once, after the start, and applies what came meanwhile to the result',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const changes = cold('--s-a-b--c-|');
      const load = cold('     -----(L|)');
      const states = { l, r: 'ready Lab', c: 'ready Labc', e: 'ended Labc' };
      expectObservable(stage({ attempts: [changes], loads: [load] }), LEAVE).toBe('l------r-c-(e|)', states);
      expectSubscriptions(load.subscriptions).toBe('--^----!');
      expectSubscriptions(changes.subscriptions).toBe('^----------!');
    }),
  );

  it(
    'gives a slow subscription a second, and loads again once it has started',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const loads = [cold('-(L|)'), cold('--(M|)')];
      const states$ = stage({ attempts: [cold('2s sa')], loads });
      expectObservable(states$, LEAVE).toBe('l 1s r 1s m', { l, r: 'ready L', m: 'ready Ma' });
      expectSubscriptions(loads[0].subscriptions).toBe('1s ^!');
      expectSubscriptions(loads[1].subscriptions).toBe('2s ^-!');
    }),
  );

  it.each([
    ['shows a preview that comes first', '---(L|)', 'l--r-m', '^--!'],
    ['cancels a preview that is overtaken', '-------(L|)', 'l----m', '^----!'],
    ['ignores a preview that fails after the start', '---#', 'l----m', '^--!'],
  ])('%s', (_, preview, expected, subscription) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const loads = [cold(preview, undefined, fatal), cold('----(M|)')];
      const states$ = stage({ attempts: [cold('nsa')], loads });
      expectObservable(states$, LEAVE).toBe(expected, { l, r: 'ready La', m: 'ready Ma' });
      expectSubscriptions(loads[0].subscriptions).toBe(subscription);
      expectSubscriptions(loads[1].subscriptions).toBe('-^---!');
    })(),
  );

  it(
    'shows data after a second, while the subscription keeps failing',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const load = cold('-(L|)');
      const states$ = stage({ attempts: [cold('-#', {}, lost)], loads: [load] });
      const states = { l, w: 'reconnecting (lost)', r: 'reconnecting L (lost)' };
      expectObservable(states$, LEAVE).toBe('lw 999ms r', states);
      expectSubscriptions(load.subscriptions).toBe('1s ^!');
    }),
  );

  it.each([
    ['a first change', '--a', 'l---r', { r: 'ready La' }],
    ['a completion', '  --|', 'l---(re|)', { r: 'ready L', e: 'ended L' }],
  ])('takes %s for the start that a source never reported', (_, changes, expected, states) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const load = cold('--(L|)');
      expectObservable(stage({ attempts: [cold(changes)], loads: [load] }), LEAVE).toBe(expected, { l, ...states });
      expectSubscriptions(load.subscriptions).toBe('--^-!');
    })(),
  );

  it(
    'shows each part of a deferred load, with the changes so far, and only the whole of a reload',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const load = cold('-L---(M|)');
      const states$ = stage({ attempts: [cold('s--a---s')], loads: [load] });
      const states = { l, p: 'ready L', a: 'ready La', w: 'ready Ma', m: 'ready M' };
      expectObservable(states$, LEAVE).toBe('lp-a-w------m', states);
      expectSubscriptions(load.subscriptions).toBe(['^----!', '-------^----!']);
    }),
  );

  it(
    'cancels everything when its subscriber leaves, and starts afresh for the next',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [changes, load] = [cold('sa'), cold('---(L|)')];
      const states$ = stage({ attempts: [changes], loads: [load] });
      expectObservable(states$, '^-!      ').toBe('l', { l });
      expectObservable(states$, '---^----!').toBe('---l--r', { l, r: 'ready La' });
      expectSubscriptions(changes.subscriptions).toBe(['^-!', '---^----!']);
      expectSubscriptions(load.subscriptions).toBe(['^-!', '---^--!']);
    }),
  );
});

describe('a drop', () => {
  const states = { l, r: 'ready L', w: 'reconnecting L (lost)' };

  it(
    'keeps the data until the next start has loaded it anew',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const attempts = [cold('s--#', undefined, lost), cold('-sa--b')];
      const loads = [cold('-(L|)'), cold('---(M|)')];
      const expected = { ...states, m: 'ready Ma', b: 'ready Mab' };
      expectObservable(stage({ attempts, loads }), LEAVE).toBe('lr-w------mb', expected);
      expectSubscriptions(loads[1].subscriptions).toBe('-------^--!');
    }),
  );

  it(
    'during a load leaves the status reconnecting, and the next start cancels a load that is still running',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const dropping = cold('s#', undefined, lost);
      const loads = [cold('--(L|)'), cold('1s (X|)'), cold('-(M|)')];
      const states$ = stage({ attempts: [dropping, dropping, cold('s')], loads });
      expectObservable(states$, LEAVE).toBe('lvw------m', { ...states, v: 'reconnecting (lost)', m: 'ready M' });
      expectSubscriptions(loads[1].subscriptions).toBe('----^---!');
    }),
  );

  it(
    'of a load retries that alone, without the changes that the new attempt holds',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const changes = cold('sa-b--c');
      const loads = [cold('--#', {}, lost), cold('--(L|)')];
      const expected = { l, w: 'reconnecting (lost)', r: 'ready Lc' };
      expectObservable(stage({ attempts: [changes], loads }), LEAVE).toBe('l-w----r', expected);
      expectSubscriptions(changes.subscriptions).toBe(LEAVE);
    }),
  );

  it.each([
    ['alone', []],
    ['under withRetry', [withRetry(BACKOFF)]],
    ['under withSharing', [withSharing()]],
  ])('shows through a client %s, and its completion is no drop', (_, middleware) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const attempts = [cold('---#', {}, lost), cold('---|')];
      const query = cold('-(q|)', { q: { data: { text: 'L' } } });
      const transport = mockTransport(({ kind }) => (kind === 'query' ? query : attempts.shift()));
      const { query$, subscribe$ } = createClient({ transport, middleware });
      const source = {
        load: () => query$('{ text }').pipe(toData()),
        changes: (options) => subscribe$('subscription { text }', options),
        apply: (data) => data,
      };
      const statuses$ = liveState(source, BACKOFF).pipe(map(({ status }) => status));
      expectObservable(statuses$, LEAVE).toBe('lr-w---r-(e|)', { l, r: 'ready', w: 'reconnecting', e: 'ended' });
      expectSubscriptions(query.subscriptions).toBe(['^!', '------^!']);
    })(),
  );

  it(
    'counts against maxRetries, however well the loads go, and is told to onRetry',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const changes = cold('s-#', undefined, lost);
      const onRetry = jest.fn();
      const states$ = stage({ attempts: [changes], loads: [cold('-(L|)')] }, { maxRetries: 1, onRetry });
      expectObservable(states$, LEAVE).toBe('lrw---r(f|)', { ...states, f: 'failed L (lost)' });
      expectSubscriptions(changes.subscriptions).toBe(['^-!', '-----^-!']);
      flush();
      expect(onRetry.mock.calls).toEqual([[lost, 1, 3]]);
    }),
  );
});

describe('a failure is a last state, with the data', () => {
  const throwing = () => {
    throw fatal;
  };

  it.each([
    ['of the subscription', 's--#', '-(L|)', 'lr-(f|)', 'failed L (fatal)'],
    ['of apply', '           s--a', '-(L|)', 'lr-(f|)', 'failed L (fatal)'],
    ['of the load', '        s   ', '---# ', 'l--(f|)', 'failed (fatal)'],
    ['of an empty load', '   s   ', '---| ', 'l--(f|)', 'failed (The load of liveState completed without a value)'],
  ])('%s', (_, events, load, expected, f) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const changes = cold(events, undefined, fatal);
      const states$ = stage({ attempts: [changes], loads: [cold(load, undefined, fatal)], apply: throwing });
      expectObservable(states$, LEAVE).toBe(expected, { l, r: 'ready L', f });
      expectSubscriptions(changes.subscriptions).toBe('^--!');
    })(),
  );
});

describe('a further page', () => {
  const states = { l, r: 'ready L', m: 'ready L +', p: 'ready LP' };

  it(
    'loads once for repeated requests. A change meanwhile shows at once, and is applied to the page too',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const page = cold('---(P|)');
      const states$ = stage({ attempts: [cold('s---a')], loads: [cold('-(L|)')], pages: [page], more$: cold('--mm') });
      expectObservable(states$, LEAVE).toBe('lrm-ap', { ...states, a: 'ready La +', p: 'ready LPa' });
      expectSubscriptions(page.subscriptions).toBe('--^--!');
    }),
  );

  it(
    'is loaded again after a drop, and shown together with the first',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const attempts = [cold('s---#', undefined, lost), cold('sa')];
      const pages = [cold('-(P|)'), cold('--(Q|)')];
      const states$ = stage({ attempts, loads: [cold('-(L|)'), cold('--(M|)')], pages, more$: cold('--m') });
      expectObservable(states$, LEAVE).toBe('lrmpw------q', { ...states, w: 'reconnecting LP (lost)', q: 'ready MQa' });
      expectSubscriptions(pages[1].subscriptions).toBe('---------^-!');
    }),
  );

  it(
    'that a start cancels is loaded after the reload',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const page = cold('---(P|)');
      const loads = [cold('-(L|)'), cold('-(M|)')];
      const states$ = stage({ attempts: [cold('s--s')], loads, pages: [page], more$: cold('--m') });
      expectObservable(states$, LEAVE).toBe('lrm-n--p', { ...states, n: 'ready M +', p: 'ready MP' });
      expectSubscriptions(page.subscriptions).toBe(['--^!', '----^--!']);
    }),
  );

  it(
    'loads while the subscription has not started',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const page = cold('-(P|)');
      const states$ = stage({ attempts: [cold('n')], loads: [cold('-(L|)')], pages: [page], more$: cold('--m') });
      expectObservable(states$, LEAVE).toBe('lrmp', states);
      expectSubscriptions(page.subscriptions).toBe('--^!');
    }),
  );

  it(
    'is retried, and its final failure leaves the list live for another request',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const pages = [cold('-#', {}, lost), cold('-#', {}, fatal), cold('-(P|)')];
      const states$ = stage({ attempts: [cold('s')], loads: [cold('-(L|)')], pages, more$: cold('--m------m') });
      expectObservable(states$, LEAVE).toBe('lrmw---f-mp', { ...states, w: 'ready L + (lost)', f: 'ready L (fatal)' });
      expectSubscriptions(pages[1].subscriptions).toBe('------^!');
    }),
  );

  it(
    'past the end of the list changes nothing, and is not counted for a reload',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const page = cold('-|');
      const states$ = stage({ attempts: [cold('s---s')], loads: [cold('-(L|)')], pages: [page], more$: cold('--m') });
      expectObservable(states$, LEAVE).toBe('lrmr-r', states);
      expectSubscriptions(page.subscriptions).toBe('--^!');
    }),
  );

  it(
    'that is on its way when the subscription ends still arrives',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const more$ = cold('--m');
      const states$ = stage({ attempts: [cold('s--|')], loads: [cold('-(L|)')], pages: [cold('---(P|)')], more$ });
      expectObservable(states$, LEAVE).toBe('lrm--(pe|)', { ...states, e: 'ended LP' });
      expectSubscriptions(more$.subscriptions).toBe('^--!');
    }),
  );

  it(
    'may be asked for by the subscriber, as it hears of the previous one',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [more$, page] = [new Subject(), cold('-(P|)')];
      const states$ = stage({ attempts: [cold('s')], loads: [cold('-(L|)')], pages: [page], more$ }).pipe(
        tap((state) => /^ready LP?$/.test(state) && more$.next(0)),
        filter((state) => state === 'ready LPP'),
      );
      expectObservable(states$, LEAVE).toBe('---p', { p: 'ready LPP' });
      expectSubscriptions(page.subscriptions).toBe(['-^!', '--^!']);
    }),
  );
});

describe('without load', () => {
  it(
    'is ready whenever the subscription is live, and folds its changes',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const attempts = [cold('-s-a#', undefined, lost), cold('-sb|')];
      const states$ = stage({ attempts, apply: (data = '', change) => data + change });
      const states = { l, r: 'ready', a: 'ready a', w: 'reconnecting a (lost)', b: 'ready ab', e: 'ended ab' };
      expectObservable(states$, LEAVE).toBe('lr-aw---ab(e|)', states);
      expectSubscriptions(attempts[1].subscriptions).toBe('-------^--!');
    }),
  );

  it(
    'and without apply gives each change, also one that equals the last',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const changes = cold('-a----a');
      const states$ = liveState({ changes: () => changes }).pipe(map(summary));
      expectObservable(states$, LEAVE).toBe('l(ra)-a', { l, r: 'ready', a: 'ready a' });
      expectSubscriptions(changes.subscriptions).toBe(LEAVE);
    }),
  );
});

describe('reload$', () => {
  const withoutChanges = (loads, reload$?) =>
    liveState({ load: () => loads.shift(), reload$ }, BACKOFF).pipe(map(summary));

  it(
    'keeps the data on show, and live, while it loads again',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const loads = [cold('-(L|)'), cold('---(M|)')];
      const states$ = stage({ attempts: [cold('s---a')], loads, reload$: cold('---r') });
      const states = { l, r: 'ready L', f: 'ready L ~', a: 'ready La ~', m: 'ready Ma' };
      expectObservable(states$, LEAVE).toBe('lr-fa-m', states);
      expectSubscriptions(loads[1].subscriptions).toBe('---^--!');
    }),
  );

  it(
    'costs one more load for any number of requests during a load, which it does not cancel',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const load = cold('----(L|)');
      expectObservable(withoutChanges([load, load], cold('-rrr')), LEAVE).toBe('l---f---r', {
        l,
        f: 'ready L ~',
        r: 'ready L',
      });
      expectSubscriptions(load.subscriptions).toBe(['^---!', '----^---!']);
    }),
  );

  it(
    'begins again after a failure, with the data',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const attempts = [cold('s-#', undefined, fatal), cold('-s')];
      const states$ = stage({ attempts, loads: [cold('-(L|)'), cold('-(M|)')], reload$: cold('-----r') });
      const states = { l, r: 'ready L', f: 'failed L (fatal)', w: 'reconnecting L ~', m: 'ready M' };
      expectObservable(states$, LEAVE).toBe('lrf--w-m', states);
      expectSubscriptions(attempts[1].subscriptions).toBe('-----^ 4995ms !');
    }),
  );

  it(
    'is not lost when the load that was running fails',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const loads = [cold('--#', {}, fatal), cold('-----(L|)')];
      const states$ = withoutChanges([...loads], cold('-r'));
      expectObservable(states$, LEAVE).toBe('l-(fl)-r', { l, f: 'failed (fatal)', r: 'ready L' });
      expectSubscriptions(loads[1].subscriptions).toBe('--^----!');
    }),
  );

  it(
    'ends the wait for a retry, at the cost of no further load',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const loads = [cold('-#', {}, lost), cold('-(L|)')];
      const states$ = withoutChanges([...loads], cold('--r'));
      expectObservable(states$, LEAVE).toBe('lw-r', { l, w: 'reconnecting (lost)', r: 'ready L' });
      expectSubscriptions(loads[1].subscriptions).toBe('--^!');
    }),
  );

  it(
    'loads while the subscription has not started, and reloads every page',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [pages, loads] = [[cold('-(P|)')], [cold('-(L|)'), cold('-(M|)')]];
      const states$ = stage({ attempts: [cold('-')], loads, pages, more$: cold('--m'), reload$: cold('r---r') });
      const states = { l, r: 'ready L', m: 'ready L +', p: 'ready LP', f: 'ready LP ~', n: 'ready MP' };
      expectObservable(states$, LEAVE).toBe('lrmpf-n', states);
      expectSubscriptions(pages[0].subscriptions).toBe(['--^!', '-----^!']);
    }),
  );

  it.each([
    ['is left out', undefined, 'l(r|)'],
    ['replays a value', new BehaviorSubject(0), 'lr'],
  ])('that %s costs one load', (_, reload$, expected) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const load = cold('-(L|)');
      expectObservable(withoutChanges([load, load], reload$), LEAVE).toBe(expected, { l, r: 'ready L' });
      expectSubscriptions(load.subscriptions).toBe('^!');
    })(),
  );
});

describe('the status is true', () => {
  const statuses = { l, r: 'ready', w: 'reconnecting' };
  const event = { data: { text: 'a' } };

  /** `attempts` has a list for each operation's name. In its marbles, `s` is the start. */
  function through({ cold }, attempts, middleware, changes) {
    const query = cold('-(q|)', { q: { data: { text: 'L' } } });
    const respond = ({ operationName = 'query', onStart }) =>
      (attempts[operationName]?.shift() ?? query).pipe(
        tap((value) => value === 's' && onStart()),
        filter((value) => value !== 's'),
        map((value) => (value === 'a' ? event : value)),
      );
    const { query$, subscribe$ } = createClient({
      transport: mockTransport(respond, { autoStart: false }),
      middleware,
    });
    const source = {
      load: () => query$('{ text }').pipe(toData()),
      changes: (options) => changes((name) => subscribe$(`subscription ${name} { text }`, options)),
      apply: (data) => data,
    };
    const status$ = liveState(source, BACKOFF).pipe(
      map(({ status }) => status),
      distinctUntilChanged(),
    );
    return { query, status$ };
  }

  it.each([
    ['by liveState', [], (each) => each],
    ['by withRetry', [withRetry(BACKOFF)], (each) => each],
    ['by withRetry behind withSharing', [withSharing(), withRetry(BACKOFF)], (each) => each],
    ['each by an operator', [], retryWithBackoff(BACKOFF)],
  ])('with merged subscriptions that are retried %s, while one of them is down', (_, middleware, retry) =>
    marbles((m) => {
      const drop = m.cold('s---#', undefined, lost);
      const attempts = { A: [drop, m.cold('s')], B: [drop, m.cold('-----s')] };
      const { status$, query } = through(m, attempts, middleware, (run$) => merge(retry(run$('A')), retry(run$('B'))));
      m.expectObservable(status$, LEAVE).toBe('lr--w--------r', statuses);
      m.expectSubscriptions(query.subscriptions).toBe(['(^!)', '^!', '-------^!', '------------^!']);
    })(),
  );

  it(
    'when one of the merged subscriptions completes',
    marbles((m) => {
      const attempts = { A: [m.cold('s---|')], B: [m.cold('s')] };
      const { status$, query } = through(m, attempts, [], (run$) => merge(run$('A'), run$('B')));
      m.expectObservable(status$, LEAVE).toBe('lr', statuses);
      m.expectSubscriptions(query.subscriptions).toBe(['(^!)', '^!']);
    }),
  );

  it(
    'when a subscription that is down is no longer wanted',
    marbles((m) => {
      const attempts = { A: [m.cold('s--#', undefined, lost)], B: [m.cold('s')] };
      const changes = (run$) => merge(run$('A').pipe(takeUntil(m.cold('-----x'))), run$('B'));
      const { status$, query } = through(m, attempts, [withRetry(BACKOFF)], changes);
      m.expectObservable(status$, LEAVE).toBe('lr-w--r', statuses);
      m.expectSubscriptions(query.subscriptions).toBe(['(^!)', '^!', '-----^!']);
    }),
  );

  it(
    'while withRetry is retrying a load',
    marbles((m) => {
      const attempts = { A: [m.cold('s')], query: [m.cold('-#', {}, lost)] };
      const { status$, query } = through(m, attempts, [withRetry(BACKOFF)], (run$) => run$('A'));
      m.expectObservable(status$, LEAVE).toBe('lw---r', statuses);
      m.expectSubscriptions(query.subscriptions).toBe('----^!');
    }),
  );

  it.each([
    ['whose starts come with an event is taken to be live', '(sa)#', 'lr--w 1003ms r'],
    ['whose starts come alone is not', 's---#', 'lr--w'],
  ])('after a drop with no new start, the data catches up, and a server %s', (_, first, expected) =>
    marbles((m) => {
      const attempts = { A: [m.cold(first, undefined, lost), m.cold('-')] };
      const { status$, query } = through(m, attempts, [], (run$) => run$('A'));
      m.expectObservable(status$, LEAVE).toBe(expected, statuses);
      m.expectSubscriptions(query.subscriptions).toBe(['^!', '1007ms ^!']);
    })(),
  );
});

describe('bad input is refused at the call', () => {
  const whole = { load: () => of(1), changes: () => NEVER, apply: (data) => data };

  it.each([
    [undefined, 'needs changes to be a function'],
    [{ ...whole, changes: NEVER }, 'needs changes to be a function'],
    [{ ...whole, load: of(1) }, 'needs load to be a function'],
    [{ ...whole, apply: undefined }, 'needs apply to be a function'],
    [{ ...whole, reload$: () => NEVER }, 'needs reload$ to be an Observable'],
    [{ ...whole, changes: undefined }, 'needs changes to be a function'],
    [{ ...whole, more$: NEVER }, 'needs loadMore to be a function'],
    [{ ...whole, loadMore: () => EMPTY }, 'needs more$ to be an Observable'],
  ])('%#', (source, message) => expect(() => liveState(source)).toThrow(message));

  it('a backoff option', () => expect(() => liveState(whole, { maxRetries: -1 })).toThrow('maxRetries'));
});
