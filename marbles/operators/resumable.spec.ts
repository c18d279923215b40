import { resumable, TransportConnectionError } from 'rxgql';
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
