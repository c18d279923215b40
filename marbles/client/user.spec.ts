import { createClient, liveState, resumable, retryWithBackoff, toData, toState } from 'rxgql';
import { TransportConnectionError, TransportServerError, UserChangedError, withRetry, withTokenRefresh } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { BehaviorSubject, EMPTY, identity, of, switchMap, tap, timer } from 'rxjs';
import { marbles } from '../run.js';

const users = { A: 'ada', B: 'ben', N: null };
const values = {
  a: { data: { n: 1 } },
  b: { data: { n: 2 } },
  p: { data: { n: 1 }, hasNext: true },
  u: { errors: [{ message: 'Sign in' }] },
};
const changed = new UserChangedError();
const dropped = new TransportConnectionError('dropped');
const refused = new TransportServerError('refused', { status: 401 });
const slowly = { initialDelay: 10, jitter: 0 };

const clientOf = (user$, answers, ...middleware) =>
  createClient({
    transport: mockTransport((_, index) => answers[Math.min(index, answers.length - 1)]),
    middleware,
    user$,
  });

it(
  'waits for the first user, and takes a repeated one for no change',
  marbles(({ cold, hot, expectObservable, expectSubscriptions }) => {
    const answer$ = cold('---(a|)', values);
    const client = clientOf(hot('--AA-A--N', users), [answer$]);
    expectObservable(client.query$('{ n }')).toBe('-----(a|)', values);
    expectObservable(client.user$, '----^').toBe('----A---N', users);
    expectSubscriptions(answer$.subscriptions).toBe('--^--!');
  }),
);

it.each([
  ['a query', '{ n }', '----a|', '--#'],
  ['a deferred query', '{ n ... @defer { m } }', 'p---', 'p-#'],
  ['a live query', 'query @live { n }', 'a---b', 'a-#'],
  ['a subscription', 'subscription { n }', 'a---b', 'a-#'],
  ['a query that has given its result', '{ n }', 'a---|', 'a-|'],
])('a change of user ends %s', (_, document, answer, expected) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const answer$ = cold(answer, values);
    const { query$ } = clientOf(cold('A-B', users), [answer$]);
    expectObservable(query$(document)).toBe(expected, values, changed);
    expectSubscriptions(answer$.subscriptions).toBe('^-!');
  })(),
);

it(
  'gives a mutation that has left its answer',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const answer$ = cold('----(a|)', values);
    expectObservable(clientOf(cold('A-B', users), [answer$]).mutate$('mutation { n }')).toBe('----(a|)', values);
    expectSubscriptions(answer$.subscriptions).toBe('^---!');
  }),
);

it.each(['mutation { logIn }', '{ me }'])('delivers and completes %s, whose own answer changes the user', (document) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [user$, answer$] = [new BehaviorSubject(null), cold('-(a|)', values)];
    const signedIn$ = clientOf(user$, [answer$])
      .query$(document)
      .pipe(tap(() => user$.next('ada')));
    expectObservable(signedIn$).toBe('-(a|)', values);
    expectSubscriptions(answer$.subscriptions).toBe('^!');
  })(),
);

it.each([
  ["the client's user$", (client) => client.user$, false],
  ["the app's own Subject", (_, user$) => user$, false],
  ['that Subject, from before the client was made', (_, user$) => user$, true],
])('lets switchMap on %s follow each user', (_, source, isEarly) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [user$, events$] = [new BehaviorSubject('ada'), cold('-a', values)];
    let client = isEarly ? undefined : clientOf(user$, [events$]);
    const follow$ = () => (client ??= clientOf(user$, [events$])).subscribe$('subscription { n }');
    timer(3).subscribe(() => user$.next('ben'));
    expectObservable(source(client, user$).pipe(switchMap(follow$))).toBe('-a--a', values);
    expectSubscriptions(events$.subscriptions).toBe(['^--!', '---^']);
  })(),
);

describe.each([
  ['withRetry', [withRetry(slowly)], identity],
  ['retryWithBackoff', [], retryWithBackoff(slowly)],
  ['a shouldRetry that says yes to all', [], retryWithBackoff({ ...slowly, shouldRetry: () => true })],
  ['resumable', [], (source) => resumable(() => source, slowly)],
])('%s', (_, middleware, operator) => {
  it.each(['{ n }', 'mutation { n }', 'subscription { n }'])('does not send %s again as the next user', (document) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answer$ = cold('-#', {}, dropped);
      const { query$ } = clientOf(cold('A--B', users), [answer$], ...middleware);
      expectObservable(query$(document).pipe(operator)).toBe('---#', {}, changed);
      expectSubscriptions(answer$.subscriptions).toBe('^!');
    })(),
  );

  it(
    'does not go on when the same user has signed out and in',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answer$ = cold('---#', {}, dropped);
      const { mutate$ } = clientOf(cold('ANA', users), [answer$], ...middleware);
      expectObservable(mutate$('mutation { n }').pipe(operator)).toBe('---#', {}, changed);
      expectSubscriptions(answer$.subscriptions).toBe('^--!');
    }),
  );
});

it(
  'still says that a mutation may have run when shouldRetry was about to repeat it',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const lost = new TransportConnectionError('lost', { retryable: false, mayHaveRun: true });
    const answer$ = cold('-#', {}, lost);
    const { mutate$ } = clientOf(cold('A--B', users), [answer$], withRetry({ ...slowly, shouldRetry: () => true }));
    expectObservable(mutate$('mutation { n }')).toBe('---#', {}, lost);
    expectSubscriptions(answer$.subscriptions).toBe('^!');
  }),
);

it(
  "does not send a mutation that the app's own middleware has held back",
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const answer$ = cold('(a|)', values);
    const late = (next) => (request) => timer(4).pipe(switchMap(() => next(request)));
    expectObservable(clientOf(cold('A-B', users), [answer$], late).mutate$('mutation { n }')).toBe(
      '----#',
      {},
      changed,
    );
    expectSubscriptions(answer$.subscriptions).toBe([]);
  }),
);

describe('token refresh', () => {
  function refreshing(refreshes, options = {}) {
    const tokens = [];
    let count = 0;
    const isExpired = (answer) => answer === values.u;
    const onToken = (token) => tokens.push(token);
    return { tokens, middleware: withTokenRefresh(() => refreshes[count++], { isExpired, onToken, ...options }) };
  }

  it(
    "does not make the new user wait for the old one's refresh, and drops that token",
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const refreshes = [cold('---------o'), cold('-n')];
      const { tokens, middleware } = refreshing(refreshes);
      const [refusal$, answer$] = [cold('#', {}, refused), cold('(a|)', values)];
      const { mutate$ } = clientOf(cold('A-B', users), [refusal$, refusal$, answer$], middleware);
      expectObservable(mutate$('mutation { n }')).toBe('--#', {}, changed);
      expectObservable(mutate$('mutation { n }'), '---^').toBe('----(a|)', values);
      expectSubscriptions(refreshes[0].subscriptions).toBe('^--------!');
      expectSubscriptions(answer$.subscriptions).toBe('----(^!)');
      flush();
      expect(tokens).toEqual(['n']);
    }),
  );

  it.each([
    ['an error', '---#'],
    ['a result', '---(u|)'],
  ])("gives the old user's mutation a refusal that is %s, and refreshes nothing", (_, answer) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const refreshes = [cold('t')];
      const { mutate$ } = clientOf(
        cold('A-B', users),
        [cold(answer, values, refused)],
        refreshing(refreshes).middleware,
      );
      expectObservable(mutate$('mutation { n }')).toBe(answer, values, refused);
      expectSubscriptions(refreshes[0].subscriptions).toBe([]);
    })(),
  );

  it.each([
    ['stores a token that comes after its timeout', '---------n', ['o', 'n']],
    ['does not let it replace a later one', '-n', ['n']],
  ])('%s', (_, second, expected) =>
    marbles(({ cold, expectSubscriptions, flush }) => {
      const refreshes = [cold('------o'), cold(second)];
      const { tokens, middleware } = refreshing(refreshes, { timeout: 2 });
      const { query$ } = clientOf(undefined, [cold('#', {}, refused)], middleware);
      for (const time of [0, 3])
        timer(time)
          .pipe(switchMap(() => query$('{ n }')))
          .subscribe({ error: () => undefined });
      expectSubscriptions(refreshes[0].subscriptions).toBe('^-----!');
      flush();
      expect(tokens).toEqual(expected);
    })(),
  );
});

describe('a screen', () => {
  const states = {
    l: { status: 'loading' },
    a: { status: 'ready', data: values.a.data },
    b: { status: 'ready', data: values.b.data },
    f: { status: 'failed', error: changed },
  };

  it(
    'of liveState begins anew, with none of the old data',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [events$, first$, second$] = [cold('-'), cold('-(a|)', values), cold('--(b|)', values)];
      const { query$, subscribe$ } = clientOf(cold('A---B', users), [events$, first$, events$, second$]);
      const state$ = liveState({
        load: () => query$('{ n }').pipe(toData()),
        changes: (options) => subscribe$('subscription { n }', options),
        apply: identity,
      });
      expectObservable(state$).toBe('la--l-b', states);
      expectSubscriptions(events$.subscriptions).toBe(['^---!', '----^']);
    }),
  );

  it(
    'of toState fails with none of it',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const events$ = cold('-a', values);
      const { subscribe$ } = clientOf(cold('A--B', users), [events$]);
      expectObservable(subscribe$('subscription { n }').pipe(toData(), toState())).toBe('la-(f|)', states);
      expectSubscriptions(events$.subscriptions).toBe('^--!');
    }),
  );
});

it.each([
  ['fails', (cold) => cold('#', {}, new TypeError('No sign-in')), 'No sign-in'],
  ['completes with no value', () => EMPTY, 'The option user$ completed without a value'],
  ['gives an object', () => of({ id: 'ada' }), "The values of user$ must be the user's id, or null"],
])('sends nothing if user$ %s', (_, user$, message) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const answer$ = cold('(a|)', values);
    expectObservable(clientOf(user$(cold), [answer$]).query$('{ n }')).toBe('#', {}, new TypeError(message));
    expectSubscriptions(answer$.subscriptions).toBe([]);
  })(),
);

it('refuses a user$ that is no Observable, and has none without one', () => {
  expect(() => clientOf('ada', [])).toThrow('The option user$ must be an Observable');
  expect(Object.keys(clientOf(undefined, []))).toEqual(['query$', 'mutate$', 'subscribe$']);
});
