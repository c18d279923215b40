import { gql, resumable, TransportConnectionError, withRetry, withSharing } from 'rxgql';
import { acrossTabs } from 'rxgql/tabs';
import { BehaviorSubject, NEVER, throwError } from 'rxjs';
import { withGlobals } from './simulated-browser.js';
import { event, EVENTS, stageForEachTest } from './stage.js';

const stage = stageForEachTest();

describe('setting up', () => {
  const transport = () => NEVER;
  const page = { window: new EventTarget(), document: new EventTarget(), navigator: { locks: {} }, BroadcastChannel };

  it.each([
    ['a server with locks', { window: undefined, document: undefined }],
    ['a server with a window', { document: undefined }],
    ['a page without locks', { navigator: {} }],
    ['a page without channels', { BroadcastChannel: undefined }],
  ])('is the plain transport in %s', (_, lacking) => {
    expect(withGlobals({ ...page, ...lacking }, () => acrossTabs(transport, { name: 'a' }))).toBe(transport);
    expect(withGlobals(page, () => acrossTabs(transport, { name: 'a' }))).not.toBe(transport);
  });

  it('runs subscriptions itself in a page that is refused its locks', async () => {
    const tab = stage.openTab({ refusesLocks: true });
    const seen = await tab.subscribe();
    await stage.streams[0].next(event(1));
    expect(seen).toMatchObject({ values: [event(1)], error: undefined });
  });

  it.each([undefined, {}, { name: '' }, { name: 7 }, 'orders'])('refuses the options %j', (options) => {
    expect(() => acrossTabs(transport, options)).toThrow('acrossTabs needs a name');
  });

  it('refuses what is no transport', () => {
    expect(() => acrossTabs({ url: '/graphql' }, { name: 'a' })).toThrow('acrossTabs needs a transport');
  });
});

describe('where an operation runs', () => {
  it('leaves queries and mutations in their tab, untouched', async () => {
    const { follower } = await stage.leaderAndFollower();
    const headers = () => ({});
    await follower.subscribe({ headers }, '{ n }');
    await follower.subscribe({ headers }, 'mutation { n }');
    expect(stage.streams.map(({ tab, request }) => [tab === follower, request.headers])).toEqual([
      [true, headers],
      [true, headers],
    ]);
  });

  it('runs a subscription in the leader, and reports its start, results and end in order', async () => {
    const { leader, follower } = await stage.leaderAndFollower();
    const log = [];
    const seen = await follower.subscribe({ onStart: () => log.push(seen.values.length) });
    const [stream] = stage.streams;
    expect(stream.tab).toBe(leader);
    expect(log).toEqual([]);
    await stream.start();
    for (const n of [1, 2]) await stream.next(event(n));
    await stream.complete();
    expect(log).toEqual([0]);
    expect(seen).toMatchObject({ values: [event(1), event(2)], completed: true });
  });

  it('sends what the transport needs, and keeps callbacks here', async () => {
    const { follower } = await stage.leaderAndFollower();
    const sent = {
      variables: { at: new Date(5), big: 2n ** 70n, list: [{ a: null }] },
      extensions: { trace: true },
      resumes: true,
      omitQuery: true,
      baseUrl: 'https://example.test/',
      credentialsRenewedAt: 12,
      renewsCredentials: true,
    };
    const local = { onStop: jest.fn(), headersGate: jest.fn(), headers: async () => ({ 'X-A': 'a', b: null }) };
    await follower.subscribe({ ...sent, ...local }, gql('subscription Named { n }'));
    const [{ request, complete }] = stage.streams;
    expect(request).toMatchObject({ ...sent, operationName: 'Named', headers: { 'x-a': 'a', b: undefined } });
    expect(request.document).toBeUndefined();
    await complete();
    expect(local.onStop).toHaveBeenCalledTimes(1);
    expect(local.headersGate).not.toHaveBeenCalled();
  });

  it('reports the attempts of a retry inside the leader', async () => {
    const { follower } = await stage.leaderAndFollower({ wrap: withRetry({ initialDelay: 1 }) });
    const log = [];
    const seen = await follower.subscribe({ onStart: () => log.push('start'), onStop: () => log.push('stop') });
    await stage.streams[0].start();
    await stage.streams[0].fail(new TransportConnectionError('dropped'));
    await stage.streams[1].start();
    expect([log, seen.error]).toEqual([['start', 'stop', 'start'], undefined]);
  });

  it('sends variables that are behind a proxy', async () => {
    const { leader, follower } = await stage.leaderAndFollower();
    await follower.subscribe({ variables: new Proxy({ filter: new Proxy({ id: 1 }, {}) }, {}) });
    expect(stage.streams[0].tab).toBe(leader);
    expect(stage.streams[0].request.variables).toEqual({ filter: { id: 1 } });
  });

  class Money {
    cents = 5;
  }
  const circular = { self: {} };
  circular.self = circular;

  it.each([
    ['an instance of a class', { variables: { value: new Money() } }],
    ['a toJSON', { variables: { value: { toJSON: () => 1 } } }],
    ['a URL', { extensions: { value: new URL('https://example.test') } }],
    ['a circle', { variables: circular }],
    ['upload progress', { onUploadProgress: () => undefined }],
  ])('leaves a subscription with %s in its tab', async (_, options) => {
    const { follower } = await stage.leaderAndFollower();
    await follower.subscribe(options);
    const [key] = Object.keys(options);
    expect(stage.streams[0].tab).toBe(follower);
    expect(stage.streams[0].request[key]).toStrictEqual(options[key]);
  });

  it('fails only the follower at a result that would not arrive as it is', async () => {
    const [leader, follower] = [stage.openTab(), stage.openTab()];
    const [own, seen] = [await leader.subscribe(), await follower.subscribe()];
    await stage.streams[0].next(event(new Date(1)));
    await stage.streams[0].next(event([new Money()]));
    expect(seen.values).toEqual([event(new Date(1))]);
    expect(seen.error).toBeInstanceOf(TypeError);
    expect(seen.error.message).toContain('the Money at result.data.n.0');
    expect(own.values[1].data.n[0]).toBeInstanceOf(Money);
  });

  it('keeps tabs of different names apart', async () => {
    const tabs = ['a', 'a" term ', 'a term', 'b'].map((name) => stage.openTab({ name }));
    for (const tab of tabs) await tab.subscribe();
    expect(stage.streams.map(({ tab }) => tabs.indexOf(tab))).toEqual([0, 1, 2, 3]);
  });

  it('has the version of its protocol in the name of every lock and channel', async () => {
    const { follower } = await stage.leaderAndFollower();
    await follower.subscribe();
    const names = [...stage.browser.lockNames(), ...stage.browser.channelNames()];
    expect(new Set(names.map((name) => name.split(' ', 3).join(' ')))).toEqual(new Set(['rxgql/tabs 1 "user"']));
  });

  it('elects one leader among tabs that start at once', async () => {
    const tabs = Array.from({ length: 10 }, () => stage.openTab());
    for (const tab of tabs) tab.run(() => tab.subscribe$(EVENTS).subscribe());
    await stage.settle();
    expect(stage.browser.leaders()).toHaveLength(1);
    expect(stage.streams).toHaveLength(1);
  });
});

describe('sharing', () => {
  async function streamsFor(first, second, options = {}) {
    await stage.openTab(options).subscribe(first);
    await stage.openTab(options).subscribe(second);
    return stage.streams.length;
  }

  it('gives a late tab the start and the events from then on', async () => {
    const early = await stage.openTab().subscribe({ variables: { a: 1, b: 2 } });
    const [stream] = stage.streams;
    await stream.start();
    await stream.next(event(1));
    const onStart = jest.fn();
    const late = await stage.openTab().subscribe({ variables: { b: 2, a: 1 }, onStart });
    await stream.next(event(2));
    expect(stage.streams).toHaveLength(1);
    expect(onStart).toHaveBeenCalledTimes(1);
    expect([early.values, late.values]).toEqual([[event(1), event(2)], [event(2)]]);
  });

  it.each([
    [1, { headers: { a: '1' } }, { headers: () => ({ A: '1' }) }],
    [2, { headers: { a: '1' } }, { headers: () => ({ a: '2' }) }],
    [2, { headers: { a: null } }, {}],
    [2, { variables: { id: 1 } }, { variables: { id: '1' } }],
    [2, { extensions: { a: 1 } }, {}],
    [2, { pause$: NEVER }, {}],
    [2, {}, { pause$: NEVER }],
  ])('runs %i for %j and %j', async (count, first, second) => {
    expect(await streamsFor(first, second)).toBe(count);
  });

  it('shares nothing that shouldShare declines', async () => {
    expect(await streamsFor({}, {}, { shouldShare: ({ query }) => query !== EVENTS })).toBe(2);
  });

  it('runs a stream for each subscriber of one tab, and shares each with other tabs', async () => {
    const [a, b] = [stage.openTab(), stage.openTab()];
    const seen = [await a.subscribe(), await a.subscribe(), await b.subscribe(), await b.subscribe()];
    expect(stage.streams).toHaveLength(2);
    await stage.streams[1].next(event(1));
    expect(seen.map(({ values }) => values.length)).toEqual([0, 1, 0, 1]);
  });

  it('joins the same stream again after leaving it', async () => {
    const [a, b] = [stage.openTab(), stage.openTab()];
    await a.subscribe();
    await b.subscribe({}, 'subscription { other }');
    (await b.subscribe()).unsubscribe();
    await b.subscribe();
    expect(stage.streams).toHaveLength(2);
  });

  it.each(['fail', 'complete'])('shares with a new tab after a stream did %s', async (end) => {
    const { leader, follower } = await stage.leaderAndFollower();
    await leader.subscribe();
    await stage.streams[0][end]();
    await leader.subscribe();
    await follower.subscribe();
    expect(stage.open()).toHaveLength(1);
  });

  it('works under withSharing', async () => {
    const { follower } = await stage.leaderAndFollower({ middleware: [withSharing()] });
    const seen = [await follower.subscribe(), await follower.subscribe()];
    expect(stage.open()).toHaveLength(1);
    await stage.open()[0].next(event(1));
    expect(seen.map(({ values }) => values)).toEqual([[event(1)], [event(1)]]);
  });

  it('joins a resumable subscription only before its first event', async () => {
    const resume = (tab = stage.openTab()) => tab.watch(resumable(() => tab.subscribe$(EVENTS)));
    await resume();
    await resume();
    expect(stage.streams).toHaveLength(1);
    await stage.streams[0].next(event(1));
    await resume();
    expect(stage.streams).toHaveLength(2);
  });

  it('starts a tab that joins in the middle of a deferred event at the next event', async () => {
    const document = 'subscription { n ... @defer { more } }';
    const first = (n) => ({ data: { n }, pending: [{ id: '0', path: [] }], hasNext: true });
    const rest = { incremental: [{ id: '0', data: { more: true } }], completed: [{ id: '0' }], hasNext: true };
    await stage.openTab().subscribe({}, document);
    await stage.streams[0].next(first(1));
    await stage.streams[0].next(rest);
    const late = await stage.openTab().subscribe({}, document);
    for (const payload of [rest, { hasNext: false }, first(2), rest]) await stage.streams[0].next(payload);
    expect(late.error).toBeUndefined();
    expect(late.values.map(({ data }) => data)).toEqual([{ n: 2 }, { n: 2, more: true }]);
  });

  it('fails only the subscriber whose onStart throws', async () => {
    const mistake = new Error('mistake');
    const onStart = () => {
      throw mistake;
    };
    const seen = [];
    for (const options of [{ onStart }, { onStart }, {}]) seen.push(await stage.openTab().subscribe(options));
    await stage.streams[0].start();
    await stage.streams[0].next(event(1));
    expect(seen.map(({ error, values }) => error ?? values)).toEqual([mistake, mistake, [event(1)]]);
  });
});

describe('pausing', () => {
  it('is forwarded, with the state that it began in', async () => {
    const { follower } = await stage.leaderAndFollower();
    const pause$ = new BehaviorSubject(true);
    const seen = await follower.subscribe({ pause$ });
    const pauses = [];
    stage.streams[0].request.pause$.subscribe((isPaused) => pauses.push(isPaused));
    pause$.next(false);
    pause$.next(true);
    await stage.settle();
    expect(pauses).toEqual([true, false, true]);
    seen.unsubscribe();
    expect(pause$.observed).toBe(false);
  });

  it('fails the subscription with an error of pause$', async () => {
    const { follower } = await stage.leaderAndFollower();
    const seen = await follower.subscribe({ pause$: throwError(() => 'broken') });
    expect(seen.error).toBe('broken');
    expect(stage.open()).toEqual([]);
  });
});

describe('freeing', () => {
  it.each(['unsubscribe', 'close', 'crash', 'freeze', 'enterCache'])(
    '%s frees what only that tab used',
    async (how) => {
      const [leader, follower] = [stage.openTab(), stage.openTab()];
      await leader.subscribe();
      const seen = [await follower.subscribe(), await follower.subscribe({}, 'subscription { other }')];
      expect(stage.open()).toHaveLength(2);
      if (how === 'unsubscribe') for (const each of seen) each.unsubscribe();
      else follower[how]();
      await stage.settle();
      expect(stage.open().map(({ request }) => request.query)).toEqual([EVENTS]);
    },
  );

  it('leads on for others, and leaves nothing once the last has gone', async () => {
    const { leader, own, follower } = await stage.leaderAndFollower();
    const seen = await follower.subscribe();
    own.unsubscribe();
    await stage.browser.advance(60_000);
    const again = await leader.subscribe();
    await stage.streams[0].next(event(1));
    expect([seen, again]).toMatchObject([{ values: [event(1)] }, { values: [event(1)] }]);

    again.unsubscribe();
    seen.unsubscribe();
    await stage.settle();
    const { lockNames, channelNames, timerCount } = stage.browser;
    expect([stage.open(), lockNames(), channelNames(), timerCount()]).toEqual([[], [], [], 0]);
  });
});
