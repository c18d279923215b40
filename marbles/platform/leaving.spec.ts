import { catchError, defer, finalize } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { fakePageForEach } from '../../spec/platform/fake-page.js';

const page = fakePageForEach();
const EVENTS = { b: 'beforeunload', h: 'pagehide', s: 'pageshow' };

it.each([
  // what, the page's events, the connection, its subscription, the result, the user's subscription
  ['passes at once on a page that stays', '', '--#', '^-!', '--#', '^'],
  ['waits for a navigation, and passes if that never ends', '-b', '--#', '^-!', '- 3s #', '^'],
  ['waits after pagehide too', '-h', '--#', '^-!', '- 3s #', '^'],
  ['passes when the page returns from the back/forward cache', '-b-h-s', '--#', '^-!', '-----#', '^'],
  ['passes at once if the page has returned before it', '-bhs', '-----#', '^----!', '-----#', '^'],
  ['passes at once long after a cancelled navigation', '-b', '4s #', '^ 3999ms !', '4s #', '^'],
  ['is dropped with its subscriber', '-b', '--#', '^-!', '', '^---!'],
])('a failure %s', (_, events, connection, connected, result, subscribed) => {
  const { watchLeaving, failUnlessLeaving$ } = page.module;
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(
    ({ cold, hot, expectObservable, expectSubscriptions }) => {
      hot(events, EVENTS).subscribe(page.fire);
      const connection$ = cold(connection);
      const watched$ = defer(() => connection$.pipe(finalize(watchLeaving())));
      expectObservable(watched$.pipe(catchError(failUnlessLeaving$)), subscribed).toBe(result);
      expectSubscriptions(connection$.subscriptions).toBe(connected);
    },
  );
  expect(page.listenerCount()).toBe(0);
});

it('does not count the time for which the user is asked to confirm leaving', () => {
  jest.useFakeTimers();
  const error = jest.fn();
  const stopWatching = page.module.watchLeaving();
  page.fire('beforeunload');
  jest.setSystemTime(Date.now() + 60_000);
  page.module.failUnlessLeaving$('lost').subscribe({ error });
  stopWatching();
  jest.advanceTimersByTime(2999);
  expect(error).not.toHaveBeenCalled();
  jest.advanceTimersByTime(1);
  expect([error.mock.calls, jest.getTimerCount()]).toEqual([[['lost']], 0]);
  jest.useRealTimers();
});
