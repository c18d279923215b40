import { catchError, concat, concatWith, defer, EMPTY, first, ignoreElements, merge, NEVER, repeat } from 'rxjs';
import { ReplaySubject, share, startWith, takeUntil, tap, throwError } from 'rxjs';
import type { Observable } from 'rxjs';
import { now } from '../../errors/deadline.js';
import { asleep$ } from './browser/tab.js';
import { election } from './election.js';
import type { Member } from './member.js';
import type { Link } from './protocol/messages.js';

/** The end of a link. Each subscription turns it into an error of its own, which says how long that one was live. */
export class LinkLost extends Error {
  /** @param at When the link was last known to work. */
  constructor(readonly at: number) {
    super('The link to the tab that ran the subscription was lost: one of the two closed, froze or left its page');
  }
}

/**
 * Gives a link to the leader, which all subscriptions of the tab share, and fails with `LinkLost` when that ends. The
 * next subscriber starts a new election. Until a link has come about nothing can be lost, so it keeps trying.
 *
 * A page that goes to sleep gives up its link at once, but fails only when it wakes. A retry could otherwise make it
 * the leader again on its way out.
 */
export function linkToLeader$(member: Member): Observable<Link> {
  const { tab, transport } = member;
  const plainLink: Link = { run: (request) => transport(request), heardAt: now };
  const plainLink$ = NEVER.pipe(startWith(plainLink));
  const elected$ = election(member);

  const attempt$ = defer(() => {
    let link: Link | undefined;
    const lose$ = (): Observable<never> => {
      const lost = link && new LinkLost(link.heardAt());
      const untilAwake$ = tab.isAwake$.pipe(first(Boolean), ignoreElements());
      return concat(untilAwake$, lost ? throwError(() => lost) : EMPTY);
    };
    return elected$.pipe(
      // A sandboxed frame, or a site whose storage is blocked, has both APIs and is refused their use.
      catchError(() => (link ? EMPTY : plainLink$)),
      tap((found) => (link = found)),
      takeUntil(asleep$(tab)),
      concatWith(defer(lose$)),
    );
  });

  // The first of the two keeps the page's state known between the steps of the second.
  return merge(tab.isAwake$.pipe(ignoreElements()), attempt$.pipe(repeat())).pipe(
    share({ connector: () => new ReplaySubject(1) }),
  );
}
