import { asyncScheduler, map, mergeMap, NEVER, Subject, take, tap, timer } from 'rxjs';
import { leaderFellSilent$ } from '../../lib/transports/tabs/follower/watch-leader.js';
import { marbles } from '../run.js';

describe('watching the leader', () => {
  const watch = (watched) => leaderFellSilent$({ heardAt: () => 0, ...watched }).pipe(map(() => 's'));

  it(
    'repeats an unanswered ping, and gives up after three seconds',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const [ping$, pong$] = [new Subject(), hot('-')];
      expectObservable(ping$, '^ 1200ms !').toBe('p 499ms p 499ms p');
      expectObservable(watch({ ping: () => ping$.next('p'), pong$ }), '^ 9s !').toBe('3s (s|)');
      expectSubscriptions(pong$.subscriptions).toBe('^ 2999ms !');
    }),
  );

  it(
    'pings a second after each answer, and counts silence from the ping',
    marbles(({ expectObservable }) => {
      const ping$ = new Subject();
      const pong$ = new Subject();
      const answerTwice$ = ping$.pipe(
        take(2),
        mergeMap(() => timer(100)),
      );
      answerTwice$.subscribe(() => pong$.next('pong'));
      expectObservable(ping$, '^ 2300ms !').toBe('p 1099ms p 1099ms p');
      expectObservable(watch({ ping: () => ping$.next('p'), pong$ }), '^ 9s !').toBe('5200ms (s|)');
    }),
  );

  it(
    'waits for a pong that is queued behind results',
    marbles(({ cold, expectObservable }) => {
      let lastAt = 0;
      const results$ = cold('2s a 1999ms a').pipe(tap(() => (lastAt = asyncScheduler.now())));
      results$.subscribe();
      expectObservable(watch({ ping: jest.fn(), pong$: NEVER, heardAt: () => lastAt }), '^ 9s !').toBe('7s (s|)');
    }),
  );

  it(
    'stops pinging when unsubscribed',
    marbles(({ hot, expectObservable, expectSubscriptions }) => {
      const [ping$, pong$] = [new Subject(), hot('-')];
      expectObservable(ping$, '^ 9s !').toBe('p');
      expectObservable(watch({ ping: () => ping$.next('p'), pong$ }), '^ 99ms !').toBe('');
      expectSubscriptions(pong$.subscriptions).toBe('^ 99ms !');
    }),
  );
});
