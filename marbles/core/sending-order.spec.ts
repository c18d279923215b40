import { createClient, withSharing } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { count, map, merge, mergeMap, of, range, timer } from 'rxjs';
import { marbles } from '../run.js';

const DOCUMENTS = { q: 'query Q { n }', r: 'query R { n }', s: 'subscription S { n }', m: 'mutation M { n }' };

/** `withSharing` reads a request's own headers first. Each operation gives its letter when it reaches the transport. */
function setUp() {
  const transport = mockTransport(({ operationName }) => of({ data: { letter: operationName.toLowerCase() } }));
  const { query$ } = createClient({ transport, middleware: [withSharing()] });
  return (letter, headers$?) =>
    query$(DOCUMENTS[letter], { headers: () => headers$ }).pipe(map(({ data }) => data.letter));
}

it(
  'holds a mutation behind an earlier operation, and a later one behind that mutation',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [run$, slow$] = [setUp(), cold('-----h', { h: {} })];
    expectObservable(merge(run$('s', slow$), run$('m'), run$('q'))).toBe('-----(smq|)');
    expectSubscriptions(slow$.subscriptions).toBe('^----!');
  }),
);

it(
  'lets operations that change nothing overtake one another',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [run$, slow$] = [setUp(), cold('---h', { h: {} })];
    expectObservable(merge(run$('q', slow$), run$('r'))).toBe('r--(q|)');
    expectSubscriptions(slow$.subscriptions).toBe('^--!');
  }),
);

it.each([
  ['is cancelled', '-', '^--!', '---(m|)'],
  ['fails', '--#', '^-!', '--(m|)'],
  ['has taken a second', '-', '^', '1s (m|)'],
])('lets a mutation go when the operation before it %s', (_, headers, life, expected) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const [run$, headers$] = [setUp(), cold(headers)];
    expectObservable(run$('q', headers$), headers === '-' ? life : '^').toBe(headers === '-' ? '' : headers);
    expectObservable(run$('m')).toBe(expected);
    expectSubscriptions(headers$.subscriptions).toBe(life);
  })(),
);

it(
  'does not hold back the mutation with which headers fetch their token',
  marbles(({ expectObservable }) => {
    const run$ = setUp();
    expectObservable(run$('q', run$('m').pipe(map(() => ({}))))).toBe('(q|)');
  }),
);

it(
  'lets thousands go that were held behind one',
  marbles(({ expectObservable }) => {
    const run$ = setUp();
    const held$ = range(0, 5000).pipe(mergeMap(() => run$('m')));
    expectObservable(merge(run$('q', timer(2).pipe(map(() => ({})))), held$).pipe(count())).toBe('--(n|)', { n: 5001 });
  }),
);
