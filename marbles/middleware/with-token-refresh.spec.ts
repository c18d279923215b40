import { createClient, resumable, TransportServerError, withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { defer, of, tap } from 'rxjs';
import { marbles } from '../run.js';

const signIn = { message: 'Sign in', extensions: { code: 'UNAUTHENTICATED' } };
const values = {
  a: { data: { n: 1 } },
  b: { data: { n: 2 } },
  u: { errors: [signIn] },
  /** Refused by a resolver, so after execution began. */
  r: { data: { n: null }, errors: [{ ...signIn, path: ['n'] }] },
  p: { data: { n: 1 }, hasNext: true },
};
const refused = new TransportServerError('refused', { status: 401 });
const expired = new TransportServerError('expired', { retryable: true, needsCredentials: true });
const isExpired = ({ errors }) => errors?.[0].extensions?.code === 'UNAUTHENTICATED';

/** A client whose server gives `answers[n]` to a request that carries the token from the nth refresh. */
function setUp(refresh$, answers, { before = [], after = [] } = {}) {
  let token = 0;
  const transport = mockTransport(() => answers[token]);
  const refreshing = withTokenRefresh(refresh$.pipe(tap(() => token++)), { isExpired });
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
  ['a 401 with data', '#', new TransportServerError('refused', { status: 401, data: { n: 1 } }), '--#'],
  ['a close after it left', '#', new TransportServerError('closed', { closeCode: 4403, mayHaveRun: true }), '--#'],
])('refreshes after %s, but repeats a mutation only if it did not run', (_, answer, error, expected) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [refresh$, again$] = [cold('--t'), cold('(a|)', values)];
    const { mutate$ } = setUp(refresh$, [cold(answer, values, error), again$]);
    expectObservable(mutate$('mutation { n }')).toBe(expected, values, error);
    expectSubscriptions(refresh$.subscriptions).toBe('^-!');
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
