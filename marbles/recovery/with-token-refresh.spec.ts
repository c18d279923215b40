import { createClient, resumable, TransportServerError, TransportTimeoutError } from 'rxgql';
import { retryWithBackoff, toData, withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { asyncScheduler, defer, of, retry, skip, tap, throwError } from 'rxjs';
import { marbles } from '../run.js';

const signIn = { message: 'Sign in', extensions: { code: 'UNAUTHENTICATED' } };
const values = {
  a: { data: { n: 1 } },
  b: { data: { n: 2 } },
  u: { errors: [signIn] },
  /** Refused by a resolver, so after execution began. */
  r: { data: { n: null }, errors: [{ ...signIn, path: ['n'] }] },
  /** Refused before any resolver ran, or by a resolver of a non-null field. Nothing tells which. */
  n: { data: null, errors: [signIn] },
  /** An event with one refused field. */
  f: { data: { n: 1, email: null }, errors: [{ ...signIn, path: ['email'] }] },
  p: { data: { n: 1 }, hasNext: true },
};
const refused = new TransportServerError('refused', { status: 401 });
const expired = new TransportServerError('expired', { retryable: true, needsCredentials: true });
const isExpired = ({ errors }) => errors?.[0].extensions?.code === 'UNAUTHENTICATED';

/** A client whose server gives `answers[n]` to a request that carries the token from the nth refresh. */
function setUp(refresh$, answers, { before = [], after = [], ...options } = {}) {
  let token = 0;
  const transport = mockTransport(() => answers[token]);
  const refreshing = withTokenRefresh(refresh$.pipe(tap(() => token++)), { isExpired, ...options });
  return { transport, ...createClient({ transport, middleware: [...before, refreshing, ...after] }) };
}

it(
  'shares one refresh among operations refused before, during and just after it',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, old$, new$] = [cold('---t'), cold('--#', {}, refused), cold('-(a|)', values)];
    const query$ = setUp(refresh$, [old$, new$]).query$('{ n }');
    expectObservable(query$, '^    ').toBe('------(a|)', values);
    expectObservable(query$, '--^  ').toBe('------(a|)', values);
    expectObservable(query$, '----^').toBe('-------(a|)', values);
    expectSubscriptions(refresh$.subscriptions).toBe('--^--!');
    expectSubscriptions(new$.subscriptions).toBe(['-----^!', '-----^!', '------^!']);
  }),
);

it.each([
  ['an error', '-#', '----#'],
  ['a result', '-(u|)', '----(u|)'],
])('passes on %s that is the second refusal in a row', (_, answer, expected) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, answer$] = [cold('--t'), cold(answer, values, refused)];
    expectObservable(setUp(refresh$, [answer$, answer$]).query$('{ n }')).toBe(expected, values, refused);
    expectSubscriptions(refresh$.subscriptions).toBe('-^-!');
  })(),
);

it(
  'does not take a part of a deferred result for acceptance',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, answer$] = [cold('t'), cold('p#', values, refused)];
    expectObservable(setUp(refresh$, [answer$, answer$]).query$('{ n }')).toBe('pp#', values, refused);
    expectSubscriptions(refresh$.subscriptions).toBe('-(^!)');
  }),
);

it(
  "gives a failed refresh's error to all who needed it, and refreshes anew for a later operation",
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const signedOut = new Error('signed out');
    const refresh$ = cold('--#', {}, signedOut);
    const query$ = setUp(refresh$, [cold('--#', {}, refused)]).query$('{ n }');
    expectObservable(query$, '^     ').toBe('----#', {}, signedOut);
    expectObservable(query$, '---^  ').toBe('-----#', {}, signedOut);
    expectObservable(query$, '-----^').toBe('---------#', {}, signedOut);
    expectSubscriptions(refresh$.subscriptions).toBe(['--^-!', '-------^-!']);
  }),
);

it.each([
  ['has delivered', 'a#', 'a-a-b', ['-^!', '---^!']],
  ['has been live for long', '5s #', '10002ms b', ['5s ^!', '10001ms ^!']],
])('renews again for a subscription that %s', (_, answer, expected, refreshes) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, answer$] = [cold('-t'), cold(answer, values, expired)];
    const { subscribe$ } = setUp(refresh$, [answer$, answer$, cold('b', values)]);
    expectObservable(subscribe$('subscription { n }')).toBe(expected, values);
    expectSubscriptions(refresh$.subscriptions).toBe(refreshes);
  })(),
);

it(
  "refreshes for an old subscription when another operation's refresh has expired too",
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const refresh$ = cold('t');
    const answers = [
      cold('60s #', {}, expired),
      cold('#', {}, refused),
      cold('(a|)', values),
      cold('#', {}, refused),
      cold('b', values),
    ];
    const transport = mockTransport((_, index) => answers[index]);
    const { query$, subscribe$ } = createClient({ transport, middleware: [withTokenRefresh(refresh$)] });
    expectObservable(subscribe$('subscription { n }')).toBe('60s b', values);
    expectObservable(query$('{ n }'), '-^').toBe('-(a|)', values);
    expectSubscriptions(refresh$.subscriptions).toBe(['-(^!)', '60s (^!)']);
  }),
);

it.each([
  ['a 401', '#', refused, '--(a|)'],
  ['a result without data', '(u|)', refused, '--(a|)'],
  ['a result from its resolver', '(r|)', refused, '--(r|)'],
  ['a result whose data is null', '(n|)', refused, '--(n|)'],
  ['a result with data', '(f|)', refused, '--(f|)'],
  ['a 401 after a part of the result', 'p#', refused, 'p--#'],
  ['a 500', '#', new TransportServerError('crashed', { status: 500, errors: [signIn] }), '--#'],
  ['a 403', '#', new TransportServerError('forbidden', { status: 403, errors: [signIn] }), '--(a|)'],
  ['a 401 with data', '#', new TransportServerError('refused', { status: 401, data: { n: 1 } }), '--#'],
  ['a close after it left', '#', new TransportServerError('closed', { closeCode: 4403, mayHaveRun: true }), '--#'],
])('refreshes after %s, but repeats a mutation only if it did not run', (_, answer, error, expected) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, again$] = [cold('--t'), cold('(a|)', values)];
    const { mutate$ } = setUp(refresh$, [cold(answer, values, error), again$]);
    expectObservable(mutate$('mutation { n }')).toBe(expected, values, error);
    expectSubscriptions(refresh$.subscriptions).toBe(answer === 'p#' ? '-^-!' : '^-!');
    expectSubscriptions(again$.subscriptions).toBe(expected.includes('a') ? '--(^!)' : []);
  })(),
);

it(
  'lets resumable build the next request, so that no event repeats',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const [refresh$, old$] = [cold('--t'), cold('a#', values, refused)];
    const { subscribe$, transport } = setUp(refresh$, [old$, cold('b', values)]);
    const attempt = (last) => subscribe$('subscription { n }', { variables: { after: last?.data.n } });
    expectObservable(resumable(attempt)).toBe('a--b', values);
    expectSubscriptions(old$.subscriptions).toBe('^!');
    flush();
    expect(transport.requests).toMatchObject([{ variables: {} }, { variables: { after: 1 }, credentialsRenewedAt: 3 }]);
  }),
);

it.each(['before', 'after'])('hears of a retryable expiry with withRetry and withSharing %s it', (side) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, old$] = [cold('--t'), cold('-#', {}, expired)];
    const { subscribe$ } = setUp(refresh$, [old$, cold('a', values)], { [side]: [withSharing(), withRetry()] });
    expectObservable(subscribe$('subscription { n }'), '1s !').toBe('---a', values);
    expectSubscriptions(old$.subscriptions).toBe('^!');
  })(),
);

it(
  'finishes a refresh that its operation has left, and sends nothing more',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, new$] = [cold('---t'), cold('a', values)];
    expectObservable(setUp(refresh$, [cold('#', {}, refused), new$]).query$('{ n }'), '^!').toBe('');
    expectSubscriptions(refresh$.subscriptions).toBe('^--!');
    expectSubscriptions(new$.subscriptions).toBe([]);
  }),
);

it(
  'does not make a refresh through the same client wait for itself',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const answer$ = cold('-#', {}, refused);
    const client = setUp(
      defer(() => client.mutate$('mutation { refresh }')),
      [answer$],
    );
    expectObservable(client.query$('{ n }')).toBe('--#', {}, refused);
    expectSubscriptions(answer$.subscriptions).toBe(['^!', '-^!']);
  }),
);

it(
  'leaves other failures alone',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const forbidden = new TransportServerError('forbidden', { status: 403 });
    const refresh$ = cold('t');
    expectObservable(setUp(refresh$, [cold('-#', {}, forbidden)]).query$('{ n }')).toBe('-#', {}, forbidden);
    expectSubscriptions(refresh$.subscriptions).toBe([]);
  }),
);

it('refuses a promise, which could run only once', () => {
  expect(() => withTokenRefresh(Promise.resolve())).toThrow('takes an Observable, or a function');
  expect(() => withTokenRefresh(of(1))).not.toThrow();
});

it.each([
  [true, '--(a|)', '--(^!)'],
  [false, '--(r|)', []],
])('repeats a mutation that its resolver refused if canRepeat says so: %s', (answer, expected, again) =>
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const again$ = cold('(a|)', values);
    const canRepeat = jest.fn(() => answer);
    const { mutate$ } = setUp(cold('--t'), [cold('(r|)', values), again$], { canRepeat });
    expectObservable(mutate$('mutation Pay { n }')).toBe(expected, values);
    expectSubscriptions(again$.subscriptions).toBe(again);
    flush();
    expect(canRepeat.mock.calls).toMatchObject([[{ operationName: 'Pay' }, values.r]]);
  })(),
);

describe('a refresh that fails', () => {
  const signedOut = new Error('signed out');

  function failingOnce({ cold }, answer$) {
    const refreshes = [cold('#', {}, signedOut), cold('t')];
    const transport = mockTransport(({ credentialsRenewedAt }) =>
      credentialsRenewedAt === undefined ? answer$ : cold('(a|)', values),
    );
    let count = 0;
    const client = createClient({ transport, middleware: [withTokenRefresh(() => refreshes[count++])] });
    return { refreshes, transport, ...client };
  }

  it(
    'is no renewal, so that no socket is replaced for it',
    marbles((m) => {
      const { query$, refreshes } = failingOnce(m, m.cold('-#', {}, refused));
      m.expectObservable(query$('{ n }')).toBe('-#', {}, signedOut);
      m.expectObservable(query$('{ n }'), '---^').toBe('----(a|)', values);
      m.expectSubscriptions(refreshes[1].subscriptions).toBe('----(^!)');
    }),
  );

  it(
    'is not the answer to a refusal that comes long after it',
    marbles((m) => {
      const { subscribe$, refreshes } = failingOnce(m, m.cold('60s #', {}, refused));
      m.expectObservable(subscribe$('subscription { n }')).toBe('60s #', {}, signedOut);
      m.expectObservable(subscribe$('subscription { n }'), '10s ^').toBe('70s (a|)', values);
      m.expectSubscriptions(refreshes[1].subscriptions).toBe('70s (^!)');
    }),
  );

  it(
    'does not count as the refresh before a request of resumable',
    marbles((m) => {
      const { query$, refreshes } = failingOnce(m, m.cold('-#', {}, refused));
      m.expectObservable(query$('{ n }')).toBe('-#', {}, signedOut);
      m.expectObservable(
        resumable(() => query$('subscription { n }')),
        '---^',
      ).toBe('----(a|)', values);
      m.expectSubscriptions(refreshes[1].subscriptions).toBe('----(^!)');
    }),
  );

  it(
    'is retried for all who share a subscription, if it could not connect',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const refreshes = [cold('-#', {}, new TypeError('Load failed')), cold('-t')];
      let count = 0;
      const refresh$ = defer(() => refreshes[count++]);
      const after = [withSharing(), withRetry({ initialDelay: 2, jitter: 0 })];
      const { subscribe$ } = setUp(refresh$, [cold('-#', {}, refused), cold('-a', values)], { after });
      expectObservable(subscribe$('subscription { n }')).toBe('-------a', values);
      expectObservable(subscribe$('subscription { n }')).toBe('-------a', values);
      expectSubscriptions(refreshes[1].subscriptions).toBe('-----^!');
    }),
  );
});

it(
  'ends the wait for a refresh at its timeout, and starts a new one for the next refusal',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const refreshes = [cold('-'), cold('-t')];
    let count = 0;
    const refresh$ = defer(() => refreshes[count++]);
    const { query$ } = setUp(refresh$, [cold('--#', {}, refused), cold('(a|)', values)], { timeout: 3 });
    const late = new TransportTimeoutError('The token refresh gave no answer within its timeout (3 ms)');
    expectObservable(query$('{ n }')).toBe('-----#', {}, late);
    expectObservable(query$('{ n }'), '----^').toBe('-------(a|)', values);
    expectSubscriptions(refreshes[0].subscriptions).toBe('--^');
    expectSubscriptions(refreshes[1].subscriptions).toBe('------^!');
  }),
);

describe('a refusal beside the data of an event', () => {
  const subscriptions = {
    alone: (subscribe$) => subscribe$('subscription { n }'),
    'under resumable': (subscribe$) => resumable(() => subscribe$('subscription { n }')),
  };

  describe.each(Object.entries(subscriptions))('%s', (_, subscribe) => {
    it.each([
      ['in every event', 'f-f-f 100s f'],
      ['in every other event', 'a-f-a-f 100s a-f'],
      ['in events that are seconds apart', '9s f 9s f 100s f'],
    ])('costs one refresh when it is %s', (_, events) =>
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [refresh$, new$] = [cold('t'), cold(events, values)];
        const { subscribe$ } = setUp(refresh$, [cold('f', values), new$]);
        expectObservable(subscribe(subscribe$).pipe(skip(1))).toBe(events, values);
        expectSubscriptions(refresh$.subscriptions).toBe('(^!)');
        expectSubscriptions(new$.subscriptions).toBe('^');
      })(),
    );

    it.each([
      ['after other events', 'a 9999ms f', '10s'],
      ['after a quiet hour', '3600s f', '3600s'],
    ])('is the next expiry %s', (_, events, time) =>
      marbles(({ cold, expectSubscriptions }) => {
        const refresh$ = cold('t');
        subscribe(setUp(refresh$, [cold('f', values), cold(events, values), cold('-')]).subscribe$).subscribe();
        expectSubscriptions(refresh$.subscriptions).toBe(['(^!)', `${time} (^!)`]);
      })(),
    );
  });
});

it(
  'refreshes later for a subscription that the app started from within the refresh',
  marbles(({ cold, expectSubscriptions }) => {
    const answers = [
      cold('#', {}, refused),
      cold('a-#', values, expired),
      cold('|'),
      cold('#', {}, refused),
      cold('-'),
    ];
    const refresh$ = cold('t');
    const refresh = () => {
      if (transport.requests.length === 1) subscribe$('subscription { n }').subscribe();
      return refresh$;
    };
    const transport = mockTransport((_, index) => answers[index]);
    const { query$, subscribe$ } = createClient({ transport, middleware: [withTokenRefresh(refresh)] });
    query$('subscription { first }').subscribe();
    expectSubscriptions(refresh$.subscriptions).toBe(['(^!)', '--(^!)']);
    expectSubscriptions(answers[4].subscriptions).toBe('--^');
  }),
);

it(
  'does not take a confirmation with no data for acceptance',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const confirmations = { c: { data: null } };
    const [refresh$, answer$] = [cold('t'), cold('c#', confirmations, expired)];
    expectObservable(setUp(refresh$, [answer$, answer$]).query$('subscription { n }')).toBe(
      'cc#',
      confirmations,
      expired,
    );
    expectSubscriptions(refresh$.subscriptions).toBe('-(^!)');
  }),
);

it('refuses a timeout that is no number', () => {
  expect(() => withTokenRefresh(of(1), { timeout: NaN })).toThrow('The option timeout must be a number');
});

it(
  'leaves no timer behind after a refresh that was in time',
  marbles(({ cold, expectSubscriptions, flush }) => {
    const refresh$ = cold('-t');
    setUp(refresh$, [cold('#', {}, refused), cold('(a|)', values)], { timeout: 500 })
      .query$('{ n }')
      .subscribe();
    expectSubscriptions(refresh$.subscriptions).toBe('^!');
    flush();
    expect(asyncScheduler.now()).toBe(1);
  }),
);

describe('with a retry', () => {
  const dropped = (liveFor = 0) => new TransportServerError('dropped', { retryable: true, liveFor });
  const inTurn = (answers, ...middleware) =>
    createClient({ transport: mockTransport((_, index) => answers[index % answers.length]), middleware });

  it(
    'outside the client, the snapshots from before a refresh are no progress',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answers = [
        cold('p#', values, new TransportServerError('refused', { needsCredentials: true })),
        cold('p#', values, dropped()),
      ];
      const data$ = inTurn(answers, withTokenRefresh(of(1)))
        .query$('{ n ... @defer { m } }')
        .pipe(toData());
      const retried$ = data$.pipe(retryWithBackoff({ initialDelay: 1, jitter: 0, maxRetries: 1 }));
      expectObservable(retried$).toBe('nn-nn#', { n: { n: 1 } }, dropped());
      expectSubscriptions(answers[0].subscriptions).toBe(['^!', '---^!']);
    }),
  );

  it(
    "of the app's own further in, the time for which a hidden attempt was live counts",
    marbles(({ cold, expectSubscriptions }) => {
      const refresh$ = cold('t');
      const unauthorized = new TransportServerError('refused', { status: 401, liveFor: 0 });
      const answers = [
        cold('#', {}, unauthorized),
        cold('9s #', {}, dropped(9000)),
        cold('#', {}, unauthorized),
        cold('-'),
      ];
      const ownRetry = (next) => (request) =>
        defer(() => next(request)).pipe(
          retry({ delay: (error) => (error.retryable ? of(1) : throwError(() => error)) }),
        );
      inTurn(answers, withTokenRefresh(refresh$), ownRetry).subscribe$('subscription { n }').subscribe();
      expectSubscriptions(refresh$.subscriptions).toBe(['(^!)', '9s (^!)']);
    }),
  );

  it(
    'further in, a refresh from before the retried attempt is not taken for a new token',
    marbles(({ cold, expectSubscriptions }) => {
      const refresh$ = cold('t');
      const [refusal$, quiet$] = [cold('#', {}, refused), cold('-')];
      const answers = [cold('--#', {}, dropped()), refusal$, quiet$, refusal$, quiet$];
      const { subscribe$ } = inTurn(answers, withTokenRefresh(refresh$), withRetry({ initialDelay: 1, jitter: 0 }));
      for (const document of ['subscription { first }', 'subscription { second }']) subscribe$(document).subscribe();
      expectSubscriptions(refresh$.subscriptions).toBe(['(^!)', '---(^!)']);
    }),
  );

  it(
    'and a second one further in, each keeps its own count',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answer$ = cold('#', {}, dropped());
      const retries = [5, 1].map((initialDelay) => withRetry({ initialDelay, jitter: 0, maxRetries: 1 }));
      expectObservable(inTurn([answer$], withTokenRefresh(of(1)), ...retries).query$('{ n }')).toBe(
        '-------#',
        {},
        dropped(),
      );
      expectSubscriptions(answer$.subscriptions).toBe(['(^!)', '-(^!)', '------(^!)', '-------(^!)']);
    }),
  );

  it(
    'that sees only renewsCredentials, as in another tab, an expiry is passed out',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const answer$ = cold('-#', {}, expired);
      const request = { kind: 'subscription', query: 'subscription { n }', renewsCredentials: true } as const;
      expectObservable(withRetry({ maxRetries: 1 })(() => answer$)(request)).toBe('-#', {}, expired);
      expectSubscriptions(answer$.subscriptions).toBe('^!');
    }),
  );
});
