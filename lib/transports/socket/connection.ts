// The life of a socket transport: when it connects, where an operation goes, and when a socket is let go. What happens
// on one open socket is in session.ts.
//
// An operation waits in a queue until the current link is working. A link is one attempt to connect, and then the socket
// that came of it:
//
//   pausing → authorizing → opening → working ──no operation for closeDelay──→ released
//             └─── ackTimeout ────┘
//
// New operations go to the current link alone. An earlier link stays for as long as operations run on it:
//
//   current ──new credentials, retired by the server──→ superseded    all its operations go on
//      └──────────────restart(), new user─────────────→ restarted     its queries and mutations finish
import { BehaviorSubject, catchError, concatMap, defer, Observable, of, race, ReplaySubject, Subject } from 'rxjs';
import { switchMap, takeUntil, takeWhile, tap, timer } from 'rxjs';
import type { MonoTypeOperatorFunction, Subscription } from 'rxjs';
import { endOfTick$ } from '../../core/async-context.js';
import { resolve$ } from '../../core/callbacks.js';
import { checkNumbers, MAX_DELAY } from '../../core/options.js';
import type { GraphQLRequest, Owner, Transport } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { checkVariables } from '../../core/variables.js';
import { attemptError } from '../../errors/attempt.js';
import { TransportClosedError, TransportConnectionError, UserChangedError } from '../../errors/classes.js';
import { now } from '../../errors/deadline.js';
import { endpointOf } from '../../errors/redact.js';
import { failWithHints$ } from '../../errors/retry-hints.js';
import { checkOwner, unlessRestarted } from '../../errors/user-changed.js';
import { untilAnswered } from '../ending.js';
import { unlessPageIsLeft } from './failure.js';
import { ACK_TIMEOUT, answerDeadline$ } from './liveness.js';
import { forEachOperation, Operation } from './operation.js';
import type { ConnectionOptions, ConnectionState, SocketTransport } from './options.js';
import type { Session } from './session.js';

/** Reads the credentials for one attempt to connect, and then emits the socket to open with them. */
export type Dial = (url: string) => Observable<Observable<Session>>;

interface Link {
  stage: 'pausing' | 'authorizing' | 'opening' | 'working';
  isRestarted: boolean;
  /** When it began to read its credentials. */
  credentialsReadAt: number;
  /** Set when the credentials have been renewed since, or the server has retired it. The next operation then supersedes it. */
  isOutdated: boolean;
  /** Set once it is `working`. */
  session?: Session;
  /** A value abandons the attempt, or closes the socket. */
  readonly abandoned$: Subject<void>;
}

// The pause between attempts to connect, which lets any number of retrying operations share a few attempts.
const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 2000;
/** Failures that are further apart than this count as separate outages. */
const SAME_OUTAGE = 10_000;

const IDLE: ConnectionState = { status: 'idle' };

const connected = ({ subprotocol, ackPayload }: Session): ConnectionState => ({
  status: 'connected',
  subprotocol,
  ackPayload,
});

function checkUrl(url: unknown): string {
  if (typeof url === 'string' && url) return url;
  throw new TypeError('The option url must be a string, or a function that gives one');
}

/** Gives `state$`, and the function that sets it. */
function stateReporter(): [Observable<ConnectionState>, (state: ConnectionState) => void] {
  const reports$ = new BehaviorSubject(IDLE);
  const state$ = new ReplaySubject<ConnectionState>(1);
  reports$
    .pipe(
      // A watcher may call `restart()` or `close()`. The state that results waits until all have seen this one.
      concatMap((state) => of(state)),
      takeWhile((state) => state.status !== 'closed' || 'error' in state, true),
    )
    .subscribe(state$);
  return [state$.asObservable(), (state) => reports$.next(state)];
}

/**
 * Multiplexes operations over one lazy socket.
 *
 * @param encode Serialises a request, when its subscriber arrives.
 */
export function createConnection(
  options: ConnectionOptions,
  encode: (request: GraphQLRequest) => string,
  dial: Dial,
): SocketTransport {
  const { url, json, ackTimeout = ACK_TIMEOUT, closeDelay = 1000 } = options;
  const { keepAliveTimeout, pingInterval, pongTimeout, maxMessageSize } = options;
  checkNumbers({ ackTimeout, closeDelay, keepAliveTimeout, pingInterval, pongTimeout, maxMessageSize });

  const [state$, report] = stateReporter();
  /** The operations that have not been sent, each with its encoded request, in the order of their arrival. */
  const queue = new Map<Operation, string>();
  const links = new Set<Link>();
  let current: Link | undefined;
  let endpoint = typeof url === 'function' ? 'the server' : endpointOf(checkUrl(url));
  let closedError: TransportClosedError | undefined;
  let closeTimer: Subscription | undefined;
  let isFlushDue = false;
  let lastId = 0;
  let latestRenewal = -Infinity;
  let failedAt = -Infinity;
  let pause = 0;
  let restarts = 0;
  /** The user of the latest operation that had one, and the watch for their sign-out. */
  let owner: Owner | undefined;
  let ownerWatch: Subscription | undefined;

  // An operation arrives

  const transport: Transport = (request) => {
    // Only a mutation's retry needs to know of a restart. The others are meant to go on as the new user.
    if (request.kind !== 'mutation') return operation$(request, request.onSocket);
    return defer(() => {
      let aroundWait: MonoTypeOperatorFunction<unknown> | undefined;
      const onSocket = (wasRestarted: () => boolean): void => {
        aroundWait = unlessRestarted(request, wasRestarted);
        request.onSocket?.(wasRestarted);
      };
      return operation$(request, onSocket).pipe(catchError((error: unknown) => failWithHints$(error, { aroundWait })));
    });
  };

  const operation$ = (request: GraphQLRequest, onSocket: GraphQLRequest['onSocket']): Observable<GraphQLResult> =>
    new Observable<GraphQLResult>((subscriber) => {
      if (closedError) throw closedError;
      checkOwner(request);
      checkVariables(request, 'A WebSocket', json);
      const operation = new Operation(String(++lastId), request, subscriber, onLeave);
      operation.restarts = restarts;
      onSocket?.(() => operation.restarts < restarts);
      queue.set(operation, encode(request));
      closeTimer?.unsubscribe();
      noteRenewal(request.credentialsRenewedAt);
      noteOwner(request.owner);
      flushSoon();
      return operation;
    }).pipe(untilAnswered(request));

  /** A socket serves one user. A client without `user$` may have opened the current one, for anyone. */
  function noteOwner(latest = owner): void {
    if (latest === owner) return;
    if (current && latest?.id !== owner?.id) current.isOutdated = true;
    owner = latest;
    ownerWatch?.unsubscribe();
    ownerWatch = owner?.changed$.subscribe(onUserChange);
  }

  /**
   * A link that read its credentials in the millisecond of a renewal may have read the old ones. So it is replaced too,
   * but only by the first request that tells of the renewal: any later link has read the new ones.
   */
  function noteRenewal(renewedAt = -Infinity): void {
    if (renewedAt <= latestRenewal) return;
    latestRenewal = renewedAt;
    if (current && current.credentialsReadAt <= renewedAt) current.isOutdated = true;
  }

  /** Waits out the tick, so that an operation cancelled within it costs no message and no socket. */
  function flushSoon(): void {
    if (isFlushDue) return;
    isFlushDue = true;
    endOfTick$().subscribe(() => {
      isFlushDue = false;
      flush();
    });
  }

  function flush(): void {
    // Asking makes the client notice a change that a signal has not reported yet.
    owner?.hasChanged();
    if (queue.size && (!current || current.isOutdated)) connect();
    const sentAt = now();
    for (const [operation, payload] of queue) {
      // Asked anew each time, since an `onStart` may call `restart()`.
      if (!current?.session?.isOpen() || current.isOutdated) break;
      queue.delete(operation);
      try {
        current.session.start(operation, payload, sentAt);
      } catch (error) {
        operation.fail(error);
      }
    }
  }

  // A link is made

  function connect(): void {
    const previous = current;
    const abandoned$ = new Subject<void>();
    const link: Link = {
      stage: 'pausing',
      isRestarted: false,
      credentialsReadAt: Infinity,
      isOutdated: false,
      abandoned$,
    };
    links.add((current = link));
    if (previous) releaseIfUnused(previous);

    // No more than the whole pause, in case the clock was set back.
    const remainingPause = Math.min(failedAt + pause - now(), pause);
    const session$ = (remainingPause > 0 ? timer(remainingPause) : of(0)).pipe(
      tap(() => {
        report({ status: 'connecting' });
        Object.assign(link, { stage: 'authorizing', credentialsReadAt: now() });
      }),
      switchMap(() => race(answerDeadline$(endpoint, { option: 'ackTimeout', limit: ackTimeout }), open$(link))),
      unlessPageIsLeft,
      takeUntil(abandoned$),
    );
    session$.subscribe({
      next: (session) => {
        Object.assign(link, { stage: 'working', session });
        session.retired$.subscribe(() => onRetired(link));
        report(connected(session));
        flush();
      },
      error: (error: unknown) => onFailure(link, error),
    });
  }

  const open$ = (link: Link): Observable<Session> =>
    resolve$(url, 'url').pipe(
      switchMap((resolved) => {
        endpoint = endpointOf(checkUrl(resolved));
        return dial(resolved);
      }),
      switchMap((socket$) => {
        link.stage = 'opening';
        return socket$;
      }),
    );

  // A link ends

  function onLeave(operation: Operation): void {
    queue.delete(operation);
    for (const link of links) {
      link.session?.stop(operation);
      releaseIfUnused(link);
    }
  }

  function releaseIfUnused(link: Link): void {
    if (link.session?.running.size || (link === current && queue.size)) return;
    const hasSocket = link.stage === 'opening' || link.stage === 'working';
    const isTimerRunning = closeTimer && !closeTimer.closed;
    if (link !== current || !hasSocket) release(link);
    else if (closeDelay <= MAX_DELAY && !isTimerRunning) closeTimer = timer(closeDelay).subscribe(() => release(link));
  }

  function release(link: Link): void {
    if (!abandon(link)) return;
    const superseded = [...links].find(({ isRestarted }) => !isRestarted);
    report(superseded?.session ? connected(superseded.session) : IDLE);
  }

  /** It counts as a failure, since a gateway that is not ready retires each new socket too. */
  function onRetired(link: Link): void {
    if (link === current && !link.isOutdated) lengthenPause();
    link.isOutdated = true;
  }

  /** An acknowledgement does not reset the pause, since a server may accept each socket and close it at once. */
  function lengthenPause(): void {
    pause = now() - failedAt > SAME_OUTAGE ? FIRST_PAUSE : Math.min(pause * 2, LONGEST_PAUSE);
    failedAt = now();
  }

  function onFailure(link: Link, failure: unknown): void {
    const error = attemptError(failure, { kind: 'query', hasLeft: false });
    const unsent = link === current ? takeQueue() : [];
    if (link === current) lengthenPause();
    if (abandon(link)) report({ status: 'closed', error });
    link.session?.failRunning();
    forEachOperation(unsent, (operation) => operation.fail(error));
  }

  /** Ends a link, and tells whether `state$` was showing it. */
  function abandon(link: Link): boolean {
    const wasShown = current ? link === current : links.has(link) && !link.isRestarted;
    if (link === current) clearCurrent();
    links.delete(link);
    link.abandoned$.next();
    return wasShown;
  }

  function clearCurrent(): void {
    current = undefined;
    closeTimer?.unsubscribe();
  }

  function takeQueue(): Operation[] {
    const operations = [...queue.keys()];
    queue.clear();
    return operations;
  }

  const running = (): Operation[] => [...links].flatMap(({ session }) => [...(session?.running.values() ?? [])]);

  // The user changes, or the app steps in

  function onUserChange(): void {
    const unsent = [...queue.keys()].filter(({ request }) => request.owner?.hasChanged());
    forEachOperation(unsent, (operation) => operation.fail(new UserChangedError()));
    restart();
  }

  function restart(): void {
    const error = new TransportConnectionError(`The connection to ${endpoint} was restarted`, { retryAfter: 0 });
    const operations = [...running(), ...(current ? queue.keys() : [])];
    const wasInUse = [...links].some(({ isRestarted }) => !isRestarted);
    restarts++;
    for (const operation of queue.keys()) operation.restarts = restarts;
    failedAt = -Infinity;
    clearCurrent();
    for (const link of links) {
      link.isRestarted = true;
      releaseIfUnused(link);
    }
    if (wasInUse) report(IDLE);
    forEachOperation(operations, (operation) => operation.retire(error));
    if (queue.size) flushSoon();
  }

  function close(): void {
    if (closedError) return;
    const error = new TransportClosedError(`The transport for ${endpoint} was closed`);
    const operations = [...running(), ...takeQueue()];
    closedError = error;
    ownerWatch?.unsubscribe();
    links.forEach(abandon);
    report({ status: 'closed' });
    forEachOperation(operations, (operation) => operation.fail(error));
  }

  return Object.assign(transport, { state$, restart, close });
}
