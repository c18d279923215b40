import { defer, endWith, filter, ignoreElements, map, merge, mergeMap, NEVER, share, take, takeUntil, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import { now } from '../../../errors/deadline.js';
import { withChannel$, withGaplessChannel$, type Channel } from '../browser/channel.js';
import { breakLock$, released$, whileHolding$ } from '../browser/locks.js';
import type { Member } from '../member.js';
import type { Link, Ping, ToFollower, ToLeader } from '../protocol/messages.js';
import { remoteSubscriptions } from './remote-subscriptions.js';
import { leaderFellSilent$ } from './watch-leader.js';

/** Gives a link once the leader of `term` has answered. Completes when the term ends, or a message was lost. */
export function follow$({ tab, names }: Member, term: string): Observable<Link> {
  const converse$ = (channel: Channel<ToFollower, ToLeader>, ping: () => void): Observable<Link> => {
    const { run, receive } = remoteSubscriptions(channel.post);
    let lastMessageAt = now();
    const heardAt = (): number => lastMessageAt;

    const pong$ = channel.messages$.pipe(
      tap((message) => {
        lastMessageAt = now();
        if (message.type === 'pong') channel.post({ type: 'acknowledge' });
        else receive(message.id, message);
      }),
      filter((message) => message.type === 'pong'),
      share(),
    );
    const link$ = pong$.pipe(
      take(1),
      map((): Link => ({ run, heardAt })),
    );

    const gap$ = pong$.pipe(ignoreElements(), endWith(true));
    const deposed$ = leaderFellSilent$({ ping, pong$, heardAt }).pipe(mergeMap(() => breakLock$(tab.locks, term)));
    return merge(link$, NEVER).pipe(takeUntil(merge(gap$, released$(tab.locks, term), deposed$)));
  };

  return defer(() => {
    const link = names.newLink();
    const connect$ = withChannel$(tab, term, (pings: Channel<unknown, Ping>) =>
      withGaplessChannel$(tab, link, (channel: Channel<ToFollower, ToLeader>) =>
        converse$(channel, () => pings.post({ link })),
      ),
    );
    // The leader watches this lock, and ends the link's subscriptions when it is released.
    return whileHolding$(tab.locks, link, connect$);
  });
}
