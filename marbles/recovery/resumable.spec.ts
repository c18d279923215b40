import { createClient, resumable, toData, TransportConnectionError, withRetry } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { map, switchMap, timer } from 'rxjs';
import { marbles } from '../run.js';

const dropped = new TransportConnectionError('dropped');
const exact = { initialDelay: 2, jitter: 0 };

it(
  'builds each attempt from the last value, also after one that gave none',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const attempts = [cold('-a-b#', undefined, dropped), cold('-#', {}, dropped), cold('-c|')];
    const expected = '      -a-b--------c|';
    const subs = ['         ^---!', '------^!', '-----------^-!'];
    const lasts = [];
    expectObservable(resumable((last) => attempts[lasts.push(last) - 1], exact)).toBe(expected);
    attempts.forEach((attempt, index) => expectSubscriptions(attempt.subscriptions).toBe(subs[index]));
    flush();
    expect(lasts).toEqual([undefined, 'b', 'b']);
  }),
);

it.each([
  { extensions: {} },
  { data: null },
  { data: { tick: null } },
  { errors: [{ message: 'e' }] },
  { data: { tick: null }, errors: [{ message: 'e' }] },
])('does not resume from %j, which holds no cursor', (e) =>
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const values = { a: { data: { tick: { id: 1 } }, errors: [{ message: 'partial' }] }, e };
    const attempts = [cold('-a-e#', values, dropped), cold('|')];
    const lasts = [];
    expectObservable(resumable((last) => attempts[lasts.push(last) - 1], exact)).toBe('-a-e--|', values);
    expectSubscriptions(attempts[1].subscriptions).toBe('------(^!)');
    flush();
    expect(lasts).toEqual([undefined, values.a]);
  })(),
);

it(
  'starts each subscriber from the beginning',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold('-a|');
    const result = resumable((last) => (last ? cold('-x|') : first));
    expectObservable(result).toBe('          -a|');
    expectObservable(result, '----^').toBe(' -----a|');
    expectSubscriptions(first.subscriptions).toBe(['^-!', '----^-!']);
  }),
);

const posts = {
  a: { data: { post: { id: 1 } } },
  b: { data: { post: { id: 2 } }, hasNext: true },
};

it(
  'is left its requests by withRetry, which would repeat them from the old cursor',
  marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
    const attempts = [cold('a#', posts, dropped), cold('|')];
    const transport = mockTransport((_, index) => attempts[index]);
    const { subscribe$ } = createClient({ transport, middleware: [withRetry({ initialDelay: 1 })] });
    const attempt = (last) => subscribe$('subscription { post }', { variables: { after: last?.data.post.id } });
    expectObservable(resumable(attempt, exact)).toBe('a--|', posts);
    expectSubscriptions(attempts[1].subscriptions).toBe('---(^!)');
    flush();
    expect(transport.requests.map(({ variables }) => variables.after)).toEqual([undefined, 1]);
  }),
);

it.each([
  ['results', (make) => make(), posts.a],
  ['data', (make) => make().pipe(toData()), posts.a.data],
  ['ids', (make) => make().pipe(map(({ data }) => data.post.id)), 1],
  ['results of a request that is made later', (make) => timer(0).pipe(switchMap(make)), posts.a],
])('does not resume after an event whose deferred part was cut off, given %s', (_, shape, expected) =>
  marbles(({ cold, expectSubscriptions, flush }) => {
    const attempts = [cold('ab#', posts, dropped), cold('|')];
    const { subscribe$ } = createClient({ transport: mockTransport((_, index) => attempts[index]) });
    const attempt = jest.fn(() => shape(() => subscribe$('subscription { post { id ... @defer { text } } }')));
    resumable(attempt, exact).subscribe();
    expectSubscriptions(attempts[1].subscriptions).toBe('----(^!)');
    flush();
    expect(attempt.mock.calls).toEqual([[undefined], [expected]]);
  })(),
);
