import { asapScheduler, endWith, finalize, ignoreElements, merge, observeOn, ReplaySubject, share } from 'rxjs';
import { startWith, Subject, takeUntil, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import { now } from '../../../errors/deadline.js';
import { withChannel$, withGaplessChannel$, type Channel } from '../browser/channel.js';
import { released$, whileHolding$ } from '../browser/locks.js';
import { asleep$ } from '../browser/tab.js';
import type { Member } from '../member.js';
import type { Link, Ping, ToFollower, ToLeader } from '../protocol/messages.js';
import { serve$ } from './serve.js';
import { sharingBetweenTabs } from './sharing.js';

/** One tab's time as the leader. */
export interface Term {
  /** The leader's link to itself. The first subscriber begins the term, and it completes when the term ends. */
  readonly link$: Observable<Link>;
  readonly isRunning: () => boolean;
}

/**
 * A term lasts while any tab has a subscription, since each follower subscribes to `link$` too. It ends sooner if the
 * page goes to sleep, its lock is stolen, its user changes, or its transport is closed.
 */
export function createTerm({ tab, names, transport, userChanged$ }: Member): Term {
  const name = names.newTerm();
  const runForTab = sharingBetweenTabs(transport);
  const ownLink: Link = { run: runForTab(), heardAt: now };
  const followers = new Map<string, Channel<ToLeader, ToFollower>>();
  const resigned$ = new Subject<void>();
  let isRunning = true;

  const admit = (link: string): void => {
    const termEnded$ = link$.pipe(ignoreElements(), endWith(true));
    withGaplessChannel$(tab, link, (channel: Channel<ToLeader, ToFollower>) => {
      followers.set(link, channel);
      return serve$(channel, { run: runForTab(), resign: () => resigned$.next() });
    })
      .pipe(
        takeUntil(merge(termEnded$, released$(tab.locks, link))),
        finalize(() => followers.delete(link)),
      )
      .subscribe();
  };

  const answer = ({ link }: Ping): void => {
    if (!followers.has(link)) admit(link);
    followers.get(link)?.post({ type: 'pong' });
  };

  const lead$ = withChannel$(tab, name, (pings: Channel<Ping, never>) =>
    pings.messages$.pipe(tap(answer), ignoreElements(), startWith(ownLink)),
  );

  // Resigning waits until the transport has told this tab's own subscriptions that it was closed.
  const mustEnd$ = merge(asleep$(tab), userChanged$, resigned$.pipe(observeOn(asapScheduler)));

  const link$: Observable<Link> = whileHolding$(tab.locks, name, lead$).pipe(
    takeUntil(mustEnd$),
    tap({ complete: () => (isRunning = false), finalize: () => (isRunning = false) }),
    share({ connector: () => new ReplaySubject(1) }),
  );

  return { link$, isRunning: () => isRunning };
}
