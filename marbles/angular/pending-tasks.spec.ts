import '@angular/compiler';
import { Injector, NgZone, PendingTasks, runInInjectionContext } from '@angular/core';
import { retryWithBackoff, TransportConnectionError } from 'rxgql';
import { injectGraphQL, provideGraphQL } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { distinctUntilChanged, Subject, tap } from 'rxjs';
import { marbles } from '../run.js';

const values = { a: { data: { n: 1 } }, p: { data: {}, hasNext: true }, r: { data: { n: 1 }, hasNext: false } };
const lost = new TransportConnectionError('lost');
const retry = retryWithBackoff({ initialDelay: 3, jitter: 0 });

/** `busy$` shows the pending tasks: y when there comes to be one, n when none is left. */
function stage(source$) {
  const tasks = new Set();
  const busy$ = new Subject();
  const report = () => busy$.next(tasks.size ? 'y' : 'n');
  const add = () => {
    const release = () => (tasks.delete(release), report());
    tasks.add(release);
    report();
    return release;
  };
  const injector = Injector.create({
    providers: [
      { provide: NgZone, useValue: { run: (action) => action(), runOutsideAngular: (action) => action() } },
      { provide: PendingTasks, useValue: { add } },
      provideGraphQL(() => ({ transport: mockTransport(() => source$) })),
    ],
  });
  const { query$ } = runInInjectionContext(injector, injectGraphQL);
  return { query$, injector, tasks, busy$: busy$.pipe(distinctUntilChanged()) };
}

describe('pending tasks', () => {
  it.each([
    ['a query, until its result', '   { n }', '         --a--|', 'y-n   '],
    ['a mutation', '                  mutation { n }', '--a|  ', 'y-n   '],
    ['a deferred query, to its last', '{ n @defer }', ' -p--r|', 'y---n '],
    ['a failed query', '              { n }', '         ---#  ', 'y--n  '],
    ['no subscription', '         subscription { n }', '--a--|', '------'],
  ])('%s', (_, doc, results, busy) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold(results, values);
      const { query$, busy$ } = stage(source);
      expectObservable(busy$).toBe(busy);
      expectObservable(query$(doc)).toBe(results, values);
      expectSubscriptions(source.subscriptions).toBe(`^${'-'.repeat(results.trim().length - 2)}!`);
    })(),
  );

  it(
    'the task is still held while the result is delivered',
    marbles(({ cold, flush }) => {
      const { query$, tasks } = stage(cold('-a', values));
      const held = [];
      query$('{ n }')
        .pipe(tap(() => held.push(tasks.size)))
        .subscribe();
      flush();
      expect([...held, tasks.size]).toEqual([1, 0]);
    }),
  );

  it(
    'a query holds one while it waits for a retry, until its subscriber leaves',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-#', {}, lost);
      const { query$, busy$ } = stage(source);
      expectObservable(busy$).toBe('y--n');
      expectObservable(query$('{ n }').pipe(retry), '^--!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^!');
    }),
  );

  it(
    'a stream of another client that fails with the same error holds none',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const other = cold('--#', {}, lost);
      const { query$, busy$ } = stage(cold('-#', {}, lost));
      expectObservable(busy$).toBe('yn');
      expectObservable(query$('{ n }')).toBe('-#', {}, lost);
      expectObservable(other.pipe(retry), '^-----!').toBe('');
      expectSubscriptions(other.subscriptions).toBe(['^-!', '-----^!']);
    }),
  );

  it.each([
    ['a running operation', '-a----', '^--!'],
    ['the wait for a retry', '-a#  ', '^-!'],
  ])('destroying the injector completes %s', (_, results, subscription) =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold(results, values, lost);
      const { query$, injector } = stage(source);
      cold('---x').subscribe(() => injector.destroy());
      expectObservable(query$('subscription { n }').pipe(retry)).toBe('-a-|', values);
      expectSubscriptions(source.subscriptions).toBe(subscription);
    })(),
  );
});
