import { toState } from 'rxgql';
import { marbles } from '../run.js';

const error = new Error('refused');
const states = {
  l: { status: 'loading' },
  a: { status: 'ready', data: 'a' },
  b: { status: 'ready', data: 'b' },
  f: { status: 'failed', error },
  g: { status: 'failed', error, data: 'a' },
  e: { status: 'ended' },
};

it.each([
  ['a result', '                 --(a|)', 'l-(a|) ', '^-!  '],
  ['each part of a result', '    -a-b| ', 'la-b|  ', '^---!'],
  ['a failure', '                --#   ', 'l-(f|) ', '^-!  '],
  ['a failure, with the data', ' -a-#  ', 'la-(g|)', '^--! '],
  ['an end without a result', '  --|   ', 'l-(e|) ', '^-!  '],
])('toState shows %s', (_, values, expected, subscription) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold(values, undefined, error);
    expectObservable(source.pipe(toState())).toBe(expected, states);
    expectSubscriptions(source.subscriptions).toBe(subscription);
  })(),
);

it(
  "toState keeps one subscriber's data from the next",
  marbles(({ hot, expectObservable, expectSubscriptions }) => {
    const source = hot('-a--#', undefined, error);
    const states$ = source.pipe(toState());
    expectObservable(states$, '^   ').toBe('la--(g|)', states);
    expectObservable(states$, '--^ ').toBe('--l-(f|)', states);
    expectSubscriptions(source.subscriptions).toBe(['^---!', '--^-!']);
  }),
);
