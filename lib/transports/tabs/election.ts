// Who leads is recorded in one place, the browser's lock manager: the leader holds a lock that is named after its term.
// So a leader that wakes up late has nothing to announce that others could believe, and tabs that depose a silent leader
// at the same moment all take that one lock, never its successor's.
import { defer, EMPTY, finalize, mergeMap, Subject, switchMap, takeUntil, tap, timeout, type Observable } from 'rxjs';
import { heldLocks$, hold$ } from './browser/locks.js';
import { follow$ } from './follower/follow.js';
import { SILENCE_LIMIT } from './follower/watch-leader.js';
import { createTerm, type Term } from './leader/term.js';
import type { Member } from './member.js';
import type { Link } from './protocol/messages.js';

/** Gives a link once there is a leader. Completes when that link ends, or if the election came to nothing. */
export function election(member: Member): Observable<Link> {
  const { tab, names } = member;
  let ownTerm: Term | undefined;

  /** Tabs decide in turn, or two could each find no leader. A tab that freezes during its turn is robbed of it. */
  const hasTurn$ = hold$(tab.locks, names.election).pipe(
    timeout({ first: SILENCE_LIMIT, with: () => hold$(tab.locks, names.election, { steal: true }) }),
  );

  const followOrLead$ = (heldLocks: string[], endTurn: () => void): Observable<Link> => {
    const currentTerm = heldLocks.find(names.isTerm);
    if (currentTerm) {
      endTurn();
      return follow$(member, currentTerm);
    }
    ownTerm = createTerm(member);
    // The turn lasts until the term's lock is held, so that the next tab sees it.
    return ownTerm.link$.pipe(tap(endTurn), finalize(endTurn));
  };

  return defer(() => {
    // A leader goes on for its followers after its own last subscription.
    if (ownTerm?.isRunning()) return ownTerm.link$;

    const turnEnded$ = new Subject<void>();
    const decide$ = heldLocks$(tab.locks).pipe(mergeMap((held) => followOrLead$(held, () => turnEnded$.next())));
    return hasTurn$.pipe(
      takeUntil(turnEnded$),
      switchMap((hasTurn) => (hasTurn ? decide$ : EMPTY)),
    );
  });
}
