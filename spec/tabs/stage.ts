import { createClient } from 'rxgql';
import { Observable } from 'rxjs';
import { observe } from '../support/observe.js';
import { browserInVirtualTime } from './virtual-time.js';

export const EVENTS = 'subscription { n }';
export const event = (n) => ({ data: { n } });

/** Tabs whose transports the test drives by hand. Call this at a file's top. */
export function stageForEachTest() {
  const stage = {
    browser: undefined as ReturnType<typeof browserInVirtualTime>,
    /** Every operation that a transport was given, in order. */
    streams: [],
    open: () => stage.streams.filter(({ subscriber, tab }) => !subscriber.closed && tab.state !== 'gone'),
    /** Long enough for any exchange between tabs, and far too short for a deadline. */
    settle: () => stage.browser.advance(100),

    openTab({ middleware = [], refusesLocks = false, wrap = (next) => next, user$ = undefined, ...options } = {}) {
      const tab = stage.browser.openTab({ refusesLocks });
      const transport = (request) =>
        new Observable((subscriber) => {
          const act = (action) => (value?) => {
            tab.task(() => action(value));
            return stage.settle();
          };
          stage.streams.push({
            tab,
            request,
            subscriber,
            start: act(() => request.onStart()),
            next: act((result) => subscriber.next(result)),
            fail: act((error) => subscriber.error(error)),
            complete: act(() => subscriber.complete()),
          });
        });
      const client = createClient({
        transport: tab.acrossTabs(wrap(transport), { name: 'user', ...options }),
        middleware,
        user$,
      });
      const watch = async (source) => {
        const seen = tab.run(() => observe(source));
        await stage.settle();
        return seen;
      };
      const subscribe = (request = {}, document = EVENTS) => watch(client.subscribe$(document, request));
      return Object.assign(tab, client, { watch, subscribe });
    },

    /** A tab that leads, by a subscription that no other has, and one that will follow it. */
    async leaderAndFollower(options = {}) {
      const leader = stage.openTab(options);
      const own = await leader.subscribe({}, 'subscription { own }');
      const ownStream = stage.streams.pop();
      return { leader, own, ownStream, follower: stage.openTab(options) };
    },
  };

  beforeEach(() => {
    stage.browser = browserInVirtualTime();
    stage.streams = [];
  });
  afterEach(() => stage.browser.restore());
  return stage;
}
