// Decides which links a transport has, and reports their state. New operations go to the one `current` link. An earlier
// link stays for as long as operations run on it:
//
//   current ──new credentials──→ superseded    all its operations go on
//      └──────────restart()────→ restarted     its queries and mutations finish
import { concatMap, of, ReplaySubject, Subject, takeWhile, timer, type Observable, type Subscription } from 'rxjs';
import { MAX_DELAY } from '../../core/options.js';
import { Link, type Dial } from './link.js';
import { ACK_TIMEOUT } from './liveness.js';
import { forEachOperation, type Operation } from './operation.js';
import type { ConnectionOptions, ConnectionState } from './options.js';
import { createPacing } from './pacing.js';
import type { Session } from './session.js';

/** The operations that wait for a link. */
export interface Queue {
  readonly isEmpty: () => boolean;
  readonly flush: () => void;
  /** Empties it. */
  readonly take: () => Operation[];
}

export interface Links {
  readonly state$: Observable<ConnectionState>;
  /** Whether there is a current link, at whatever stage. */
  readonly hasCurrent: () => boolean;
  /** Connects, unless there is a current link that may be used. */
  readonly connect: () => void;
  /** The session that takes new operations, if there is one now. */
  readonly openSession: () => Session | undefined;
  readonly running: () => Operation[];
  /** An operation is about to come, which must not use credentials that were read before `renewedAt`. */
  readonly prepareFor: (renewedAt?: number) => void;
  /** Cancels an operation wherever it runs, and lets go of the links that have no work left. */
  readonly stop: (operation: Operation) => void;
  readonly restart: () => void;
  readonly close: () => void;
}

const IDLE: ConnectionState = { status: 'idle' };

const connected = ({ subprotocol, ackPayload }: Session): ConnectionState => ({
  status: 'connected',
  subprotocol,
  ackPayload,
});

export function createLinks(options: ConnectionOptions, dial$: Dial, endpoint: () => string, queue: Queue): Links {
  const { ackTimeout = ACK_TIMEOUT, closeDelay = 1000 } = options;
  const pacing = createPacing();
  const roles = new Map<Link, 'current' | 'superseded' | 'restarted'>();
  let current: Link | undefined;
  /** A link whose credentials have been renewed since it read them. The next operation supersedes it. */
  let outdated: Link | undefined;
  let latestRenewal = -Infinity;
  let closeTimer: Subscription | undefined;

  const state$ = new ReplaySubject<ConnectionState>(1);
  const report$ = new Subject<ConnectionState>();
  report$
    .pipe(
      // A watcher may call `restart()` or `close()`. The state that results waits until all have seen this one.
      concatMap((state) => of(state)),
      takeWhile((state) => state.status !== 'closed' || 'error' in state, true),
    )
    .subscribe(state$);
  report$.next(IDLE);

  const clearCurrent = (): void => {
    current = undefined;
    closeTimer?.unsubscribe();
  };

  /** Abandons a link, and tells whether `state$` was showing it. */
  const remove = (link: Link): boolean => {
    const wasShown = current ? link === current : roles.get(link) === 'superseded';
    if (link === current) clearCurrent();
    roles.delete(link);
    link.abandon();
    return wasShown;
  };

  const rest = (link: Link): void => {
    if (!remove(link)) return;
    const [survivor] = [...roles].find(([, role]) => role === 'superseded') ?? [];
    report$.next(survivor?.session ? connected(survivor.session) : IDLE);
  };

  const releaseIfUnused = (link: Link): void => {
    if (link.session?.running.size || (link === current && !queue.isEmpty())) return;
    const hasSocket = link.stage === 'opening' || link.stage === 'working';
    const isTimerRunning = closeTimer && !closeTimer.closed;
    if (link !== current || !hasSocket) rest(link);
    else if (closeDelay <= MAX_DELAY && !isTimerRunning) closeTimer = timer(closeDelay).subscribe(() => rest(link));
  };

  const fail = (link: Link, error: unknown): void => {
    const unsent = link === current ? queue.take() : [];
    if (link === current) pacing.noteFailure();
    if (remove(link)) report$.next({ status: 'closed', error });
    link.session?.failRunning();
    forEachOperation(unsent, ({ subscriber }) => subscriber.error(error));
  };

  const connect = (): void => {
    if (current && current !== outdated) return;
    const previous = current;
    const link = new Link();
    current = link;
    outdated = undefined;
    roles.set(link, 'current');
    if (previous) {
      roles.set(previous, 'superseded');
      releaseIfUnused(previous);
    }
    link.open(dial$, pacing.remainingPause(), endpoint(), ackTimeout, {
      onConnecting: () => report$.next({ status: 'connecting' }),
      onConnected: (session) => {
        report$.next(connected(session));
        queue.flush();
      },
      onFailure: (error) => fail(link, error),
    });
  };

  return {
    state$: state$.asObservable(),
    hasCurrent: () => !!current,
    connect,
    openSession: () => (current !== outdated && current?.session?.isOpen() ? current.session : undefined),
    running: () => [...roles.keys()].flatMap(({ session }) => [...(session?.running.values() ?? [])]),

    prepareFor: (renewedAt = -Infinity) => {
      closeTimer?.unsubscribe();
      // A read in the millisecond of a renewal may have come before it. So that link is replaced too, but only by the
      // first request that tells of the renewal: any later link has read the new credentials.
      if (renewedAt <= latestRenewal) return;
      latestRenewal = renewedAt;
      if (current && current.credentialsReadAt <= renewedAt) outdated = current;
    },

    stop: (operation) => {
      for (const link of roles.keys()) {
        link.session?.stop(operation);
        releaseIfUnused(link);
      }
    },

    restart: () => {
      const wasInUse = [...roles.values()].some((role) => role !== 'restarted');
      pacing.reset();
      clearCurrent();
      for (const link of roles.keys()) {
        roles.set(link, 'restarted');
        releaseIfUnused(link);
      }
      if (wasInUse) report$.next(IDLE);
    },

    close: () => {
      for (const link of roles.keys()) remove(link);
      report$.next({ status: 'closed' });
    },
  };
}
