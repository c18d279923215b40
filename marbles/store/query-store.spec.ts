import { createClient, gql, toData, TransportConnectionError } from 'rxgql';
import { queryStore } from 'rxgql/store';
import { mockTransport } from 'rxgql/testing';
import { asyncScheduler, distinctUntilChanged, map, NEVER, of, skip, Subject, take, timer } from 'rxjs';
import { marbles } from '../run.js';

const TEXT = 'query ($id: Int) { text(id: $id) }';
const fatal = new Error('fatal');
const lost = new TransportConnectionError('lost');
const BACKOFF = { initialDelay: 3, factor: 1, jitter: 0 };

/** A state as text: its status, its data, `~` while it refreshes, and its error. */
const summary = ({ status, data, error, refreshing }) =>
  [status, data?.text, refreshing && '~', error && `(${error.message})`].filter(Boolean).join(' ');

/** `l` is loading, a small letter is that text when it is ready, and a capital is the same while it refreshes. */
const states = new Proxy(
  { l: 'loading', f: 'failed (fatal)', x: 'failed a (fatal)', p: 'ready a+', P: 'ready a+ ~' } as object,
  {
    get: (known, key: string) =>
      known[key] ?? (key === key.toLowerCase() ? `ready ${key}` : `ready ${key.toLowerCase()} ~`),
  },
);

const add = (suffix) => (data) => ({ text: data.text + suffix });
const at = (time, action) => timer(time).subscribe(action);

/** Each request is answered by the next of `answers`, whose values are the texts. */
function setUp(answers, options = {}, clientOptions = {}) {
  const toResult = (text) => (typeof text === 'string' ? { data: { text } } : text);
  const transport = mockTransport((_, index) => answers[index].pipe(map(toResult)));
  const client = createClient({ transport, ...clientOptions });
  const store = queryStore(client, options, BACKOFF);
  return { ...client, ...store, transport, text$: (more = {}) => store.watch$(TEXT, more).pipe(map(summary)) };
}

describe('watch$', () => {
  it(
    'shares a request, and gives a later watcher the stale result at once while it loads again',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('--(a|)'), cold('--(b|)')];
      const { text$ } = setUp(answers);
      expectObservable(text$(), '^--!').toBe('l-a', states);
      expectObservable(text$(), '-^-!').toBe('-la', states);
      expectObservable(text$(), '-----^').toBe('-----A-b', states);
      expectSubscriptions(answers[0].subscriptions).toBe('^-!');
      expectSubscriptions(answers[1].subscriptions).toBe('-----^-!');
    }),
  );

  it(
    'sends nothing for a fresh result, in any order of the variables, and keeps other variables apart',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('-(b|)'), cold('-(c|)')];
      const { text$ } = setUp(answers, { staleAfter: 5 });
      expectObservable(text$({ variables: { id: 1, x: 2 } }), '^-!').toBe('la', states);
      expectObservable(text$({ variables: { x: 2, id: 1 } }), '---^!').toBe('---a', states);
      expectObservable(text$({ variables: { id: 2 } }), '---^').toBe('---lb', states);
      expectObservable(text$({ variables: { id: 1, x: 2 } }), '------^').toBe('------Ac', states);
      expectSubscriptions(answers[2].subscriptions).toBe('------^!');
    }),
  );

  it(
    'cancels a load with its last watcher',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-----(a|)')];
      expectObservable(setUp(answers).text$(), '^-!').toBe('l', states);
      expectSubscriptions(answers[0].subscriptions).toBe('^-!');
    }),
  );

  it(
    'keeps the data when a reload fails, and loads again for the next watcher',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('-#', {}, fatal), cold('-(b|)')];
      const { text$, invalidate } = setUp(answers, { staleAfter: Infinity });
      at(3, () => invalidate(TEXT));
      expectObservable(text$()).toBe('la-Ax-Ab', states);
      expectObservable(text$(), '------^').toBe('------Ab', states);
      expectSubscriptions(answers[2].subscriptions).toBe('------^!');
    }),
  );

  it(
    'retries a load that can be retried, and says so',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-#', {}, lost), cold('-(a|)')];
      expectObservable(setUp(answers).text$()).toBe('lw---a', { l: 'loading', w: 'reconnecting (lost)', a: 'ready a' });
      expectSubscriptions(answers[1].subscriptions).toBe('----^!');
    }),
  );

  it(
    'shows each part of a first deferred result, and only the whole of a later one',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-a-(b|)'), cold('-c-(d|)')];
      const { text$ } = setUp(answers);
      expectObservable(text$(), '^---!').toBe('la-b', states);
      expectObservable(text$(), '-----^').toBe('-----B--d', states);
      expectSubscriptions(answers[1].subscriptions).toBe('-----^--!');
    }),
  );

  it(
    'shows data beside errors if it is given onErrors',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const errors = [{ message: 'no' }];
      const [answer, onErrors] = [cold('-(a|)', { a: { data: { text: 'a' }, errors } }), jest.fn()];
      expectObservable(setUp([answer]).text$({ onErrors })).toBe('la', states);
      expectSubscriptions(answer.subscriptions).toBe('^!');
      flush();
      expect(onErrors.mock.calls).toEqual([[errors]]);
    }),
  );

  it(
    'reloads what is on show and stale at a value of refresh$, and listens only while it holds something',
    marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
      const [answers, refresh$] = [[cold('-(a|)'), cold('-(c|)'), cold('--(b|)')], hot('---r--rr')];
      const { text$ } = setUp(answers, { refresh$, staleAfter: 4, keepFor: 10 });
      expectObservable(text$(), '^--------!').toBe('la----A-b', states);
      expectObservable(text$({ variables: { id: 1 } }), '^-!').toBe('lc', states);
      expectSubscriptions(refresh$.subscriptions).toBe('^ 18ms !');
    }),
  );

  it(
    'forgets a result keepFor after its last watcher, and then leaves no timer',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const answers = [cold('-(a|)'), cold('-(b|)')];
      const { text$ } = setUp(answers, { staleAfter: Infinity, keepFor: 4 });
      expectObservable(text$(), '^-!').toBe('la', states);
      expectObservable(text$(), '-----^!').toBe('-----a', states);
      expectObservable(text$(), '---------^!').toBe('---------a', states);
      expectObservable(text$(), '15ms ^-!').toBe('15ms lb', states);
      expectSubscriptions(answers[1].subscriptions).toBe('15ms ^!');
      flush();
      expect(asyncScheduler.now()).toBe(21);
    }),
  );

  it(
    'begins anew for the next user, with nothing remembered and no patch',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('-(c|)'), cold('-(b|)'), cold('-(d|)')];
      const { text$, optimistic } = setUp(answers, { staleAfter: Infinity }, { user$: cold('A----B') });
      at(3, () => NEVER.pipe(optimistic(TEXT, add('+'))).subscribe());
      expectObservable(text$()).toBe('la-p-lb', states);
      expectObservable(text$({ variables: { id: 1 } }), '^-!').toBe('lc', states);
      expectObservable(text$({ variables: { id: 1 } }), '-------^').toBe('-------ld', states);
      expectSubscriptions(answers[2].subscriptions).toBe('-----^!');
    }),
  );
});

describe('invalidate', () => {
  it(
    'reloads what is on show, once for a document and its tag, and marks the rest stale',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('-(c|)'), cold('-(b|)'), cold('-(d|)')];
      const { text$, invalidate } = setUp(answers, { staleAfter: Infinity });
      at(3, () => invalidate(TEXT, 'texts', 'unknown'));
      expectObservable(text$({ tags: ['texts'] })).toBe('la-Ab', states);
      expectObservable(text$({ variables: { id: 1 } }), '^-!').toBe('lc', states);
      expectObservable(text$({ variables: { id: 1 } }), '------^').toBe('------Cd', states);
      expectSubscriptions(answers[3].subscriptions).toBe('------^!');
    }),
  );

  it(
    'costs one more load for any number of calls during a load, and never cancels it',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('----(a|)'), cold('-(b|)')];
      const { text$, invalidate } = setUp(answers);
      for (const time of [1, 2, 3]) at(time, () => invalidate(TEXT));
      expectObservable(text$()).toBe('l---Ab', states);
      expectSubscriptions(answers[0].subscriptions).toBe('^---!');
    }),
  );

  it(
    'does not let a load that began earlier count as fresh',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('--(a|)'), cold('-(b|)')];
      const { text$, invalidate } = setUp(answers, { staleAfter: Infinity });
      at(1, () => invalidate(TEXT));
      expectObservable(text$().pipe(take(2))).toBe('l-(A|)', states);
      expectObservable(text$(), '-----^').toBe('-----Ab', states);
      expectSubscriptions(answers[1].subscriptions).toBe('-----^!');
    }),
  );
});

it(
  'update writes with no request, also to the result of a load that had begun',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const answers = [cold('-(a|)'), cold('---(a|)')];
    const { text$, update, invalidate } = setUp(answers);
    at(2, () => invalidate(TEXT));
    at(3, () => update(TEXT, ({ text }, { id }) => ({ text: id === 7 ? `${text}+` : text })));
    expectObservable(text$({ variables: { id: 7 } })).toBe('laAP-p', states);
    expectSubscriptions(answers[1].subscriptions).toBe('--^--!');
  }),
);

it.each([
  ['its value', '--(m|)', '^-!'],
  ['its error', '--#', '^-!'],
  ['a completion with no value', '--|', '^-!'],
  ['its cancellation', '-', '^-!'],
])('invalidates acts once, at %s', (_, mutation, life) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [answers, mutation$] = [[cold('-(a|)'), cold('-(b|)')], cold(mutation)];
    const { text$, invalidates } = setUp(answers);
    expectObservable(text$()).toBe('laAb', states);
    expectObservable(mutation$.pipe(invalidates(TEXT)), mutation === '-' ? life : '^').toBe(mutation);
    expectSubscriptions(mutation$.subscriptions).toBe(life);
  })(),
);

describe('optimistic', () => {
  it(
    'keeps its patch until a load that began after the answer has come',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('---(a|)'), cold('--(b|)')];
      const { text$, optimistic, invalidate } = setUp(answers);
      at(2, () =>
        cold('--(m|)')
          .pipe(optimistic(TEXT, add('+')))
          .subscribe(),
      );
      at(3, () => invalidate(TEXT));
      expectObservable(text$().pipe(distinctUntilChanged())).toBe('lapP----b', states);
      expectSubscriptions(answers[2].subscriptions).toBe('------^-!');
    }),
  );

  it(
    'stacks patches, and takes only the failed one away',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('-')];
      const { text$, optimistic } = setUp(answers);
      at(2, () =>
        cold('--#')
          .pipe(optimistic(TEXT, add('1')))
          .subscribe({ error: () => undefined }),
      );
      at(3, () => NEVER.pipe(optimistic(TEXT, add('2'))).subscribe());
      const shown = { l: 'loading', a: 'ready a', 1: 'ready a1', 2: 'ready a12', r: 'ready a2', R: 'ready a2 ~' };
      expectObservable(text$()).toBe('la12(rR)', shown);
      expectSubscriptions(answers[1].subscriptions).toBe('----^');
    }),
  );

  it(
    'patches a result that is first watched later, and one that is remembered until its own reload',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [cold('-(a|)'), cold('-(b|)')];
      const { text$, optimistic } = setUp(answers, { staleAfter: Infinity });
      cold('---(m|)')
        .pipe(optimistic(TEXT, add('+')))
        .subscribe();
      expectObservable(text$(), '^-!').toBe('lp', states);
      expectObservable(text$(), '-----^').toBe('-----Pb', states);
      expectSubscriptions(answers[1].subscriptions).toBe('-----^!');
    }),
  );
});

it(
  'follow$ invalidates at each start and event, and outlives a completion and the bound on retries',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [events$, load$] = [
      cold('---e--|', { e: { data: { text: 'e' } } }),
      cold('-(a|)', { a: { data: { text: 'a' } } }),
    ];
    const transport = mockTransport(({ kind }) => (kind === 'query' ? load$ : events$));
    const client = createClient({ transport });
    const store = queryStore(client, {}, { ...BACKOFF, maxRetries: 0 });
    const following$ = store.follow$(
      (options) => client.subscribe$('subscription { text }', options).pipe(toData()),
      TEXT,
    );
    const statuses = { r: 'ready', w: 'reconnecting' };
    store.watch$(TEXT).subscribe();
    const status$ = following$.pipe(
      map(({ status }) => status),
      distinctUntilChanged(),
      skip(1),
    );
    expectObservable(status$, '--^ 10ms !').toBe('--r-----w--r', statuses);
    expectSubscriptions(load$.subscriptions).toBe(['^!', '--^!', '-----^!', '11ms ^!']);
  }),
);

it('tells each watcher of states in order, though one of them writes while it is being told', () => {
  const answer$ = new Subject();
  const { text$, update } = setUp([answer$]);
  const seen = [[], []];
  text$().subscribe((state) => (seen[0].push(state), state === 'ready a' && update(TEXT, add('+'))));
  text$().subscribe((state) => seen[1].push(state));
  answer$.next('a');
  expect(seen).toEqual([
    ['loading', 'ready a', 'ready a+'],
    ['loading', 'ready a+'],
  ]);
});

it('sends a parsed document as the client would, with the variables as they were', () => {
  const { watch$, transport } = setUp([NEVER]);
  const [document, variables] = [gql(TEXT), { id: 1 }];
  watch$(document, { variables }).subscribe();
  variables.id = 2;
  expect(transport.requests[0].document).toBe(document);
  expect(transport.requests[0].variables).toEqual({ id: 1 });
});

describe('bad input', () => {
  const client = createClient({ transport: () => of({ data: { text: 'a' } }) });
  const store = queryStore(client, { keepFor: 0 });
  const errorOf = (source$) => {
    let error;
    source$.subscribe({ error: (thrown) => (error = thrown) }).unsubscribe();
    throw error;
  };

  it.each([
    ['queryStore needs a client', () => queryStore()],
    ['The option staleAfter must be a number', () => queryStore(client, { staleAfter: -1 })],
    ['The option keepFor must be a number', () => queryStore(client, { keepFor: '5m' })],
    ['The option refresh$ must be an Observable', () => queryStore(client, { refresh$: () => NEVER })],
    ['The option maxRetries must be a number', () => queryStore(client, {}, { maxRetries: NaN })],
    ['The option tags must be a list of strings', () => store.watch$(TEXT, { tags: 'texts' })],
    ['The document must be a string or a DocumentNode', () => store.invalidate(undefined)],
    ['Name at least one target', () => store.invalidates()],
    ["The store's update needs a function", () => store.update(TEXT, { text: 'b' })],
    ["The store's follow$ needs a function", () => store.follow$(NEVER, TEXT)],
    ['watches only queries, and this is a mutation', () => errorOf(store.watch$('mutation { add }'))],
    ['cannot be compared, since they hold a Map', () => errorOf(store.watch$(TEXT, { variables: { id: new Map() } }))],
  ])('%s', (message, action) => expect(action).toThrow(message));

  it('an update that returns nothing leaves the data as it is', () => {
    const seen = [];
    const watching = store.watch$(TEXT).subscribe((state) => seen.push(summary(state)));
    expect(() => store.update(TEXT, () => undefined)).toThrow('must return the new data');
    watching.unsubscribe();
    expect(seen).toEqual(['loading', 'ready a']);
  });
});
