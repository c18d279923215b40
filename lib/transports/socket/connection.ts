import { asapScheduler, asyncScheduler, Observable, of, queueScheduler, race, ReplaySubject, Subject } from 'rxjs';
import { switchMap, takeUntil, tap, timer, type Subscription } from 'rxjs';
import { TransportClosedError, TransportConnectionError } from '../../errors/classes.js';
import { afterSending, endpointOf } from '../../errors/old-failure.js';
import { checkVariables } from '../../operation/variables.js';
import { checkNumbers, MAX_DELAY } from '../../support/limits.js';
import type { GraphQLRequest, Transport } from '../../operation/request.js';
import { requireResult } from '../old-require-result.js';
import { isObject, type GraphQLResult } from '../../operation/result.js';
import { falseStarts } from '../../errors/retry-hints.js';
import { isSubscription } from '../split.js';
import { ACK_TIMEOUT, deadline$ } from './deadline.js';
import type { Operation } from './dialect.js';
import { each } from './operation.js';
import type { ConnectionState, SocketOptions, SocketTransport } from './options.js';
import type { Session } from './session.js';

/** One attempt to connect, and then the socket that came of it. */
interface Link {
  readonly end$: Subject<void>;
  hasSocket?: boolean;
  session?: Session;
}

/**
 * Multiplexes operations over one lazy socket.
 *
 * ```
 * idle → connecting → connected → idle      closeDelay after the last operation, or restart()
 *             └───────────┴─────→ closed    a failure; the next operation connects again, after a pause
 * ```
 *
 * An operation is `waiting` until it is sent, and then `running` in the session that sent it. Only a running one can
 * have reached the server.
 *
 * @param encode Serialises a request, when its subscriber arrives.
 * @param dial$ Reads the credentials, and then emits the socket to open with them.
 */
export function createConnection(
  options: SocketOptions,
  encode: (request: GraphQLRequest) => string,
  dial$: Observable<Observable<Session>>,
): SocketTransport {
  const { url, ackTimeout = ACK_TIMEOUT, closeDelay = 1000 } = options;
  const { keepAliveTimeout, pingInterval, pongTimeout, maxMessageSize } = options;
  checkNumbers({ ackTimeout, closeDelay, keepAliveTimeout, pingInterval, pongTimeout, maxMessageSize });
  if (typeof url !== 'string' || !url) throw new TypeError('The option url must be a string');

  const endpoint = endpointOf(url);
  const state$ = new ReplaySubject<ConnectionState>(1);
  const waiting = new Map<Operation, string>();
  /** The current link, and those that `restart()` has retired and that still have work. */
  const links = new Set<Link>();
  let current: Link | undefined;
  let linger: Subscription | undefined;
  let closed: TransportClosedError | undefined;
  let flushIsDue = false;
  let lastId = 0;
  let failedAt = -Infinity;
  let pause = 0;

  // Queued, so that all watchers see the same order when one of them calls `restart()` or `close()`.
  const report = (state: ConnectionState): void =>
    void queueScheduler.schedule(() => {
      state$.next(state);
      if (closed && state.status === 'closed' && !state.error) state$.complete();
    });

  const runningOn = (link: Link | undefined): Operation[] => [...(link?.session?.running.values() ?? [])];

  const takeWaiting = (): Operation[] => {
    const operations = [...waiting.keys()];
    waiting.clear();
    return operations;
  };

  /** Takes no more work to the current link. */
  const retire = (): void => {
    current = undefined;
    linger?.unsubscribe();
  };

  const drop = (link: Link): void => {
    links.delete(link);
    link.end$.next();
  };

  const fail = (link: Link, error: unknown): void => {
    let unsent: Operation[] = [];
    drop(link);
    if (!link.session && isObject(error)) falseStarts.add(error);
    if (link === current) {
      const now = asyncScheduler.now();
      // An acknowledgement does not reset the pause: a server may accept each socket and close it at once.
      pause = now - failedAt > 10_000 ? 100 : Math.min(pause * 2, 2000);
      failedAt = now;
      unsent = takeWaiting();
      retire();
      report({ status: 'closed', error });
    }
    each(runningOn(link), ({ subscriber, request }) => subscriber.error(afterSending(error, request)));
    each(unsent, ({ subscriber }) => subscriber.error(error));
  };

  const connect = (): void => {
    const link: Link = (current = { end$: new Subject() });
    const wait = Math.min(failedAt + pause - asyncScheduler.now(), pause);
    links.add(link);
    (wait > 0 ? timer(wait) : of(0))
      .pipe(
        tap(() => report({ status: 'connecting' })),
        switchMap(() =>
          race(
            deadline$(ackTimeout, 'ackTimeout', endpoint),
            dial$.pipe(
              switchMap((socket$) => {
                link.hasSocket = true;
                return socket$;
              }),
            ),
          ),
        ),
        takeUntil(link.end$),
      )
      .subscribe({
        next: (session) => {
          link.session = session;
          report({ status: 'connected', subprotocol: session.dialect.subprotocol, ackPayload: session.ackPayload });
          flush();
        },
        error: (error: unknown) => fail(link, error),
      });
  };

  const flush = (): void => {
    if (waiting.size && !current) connect();
    for (const [operation, payload] of waiting) {
      // Read anew each time, since an `onStart` may call `restart()`.
      const session = current?.session;
      if (!session?.isOpen()) break;
      waiting.delete(operation);
      session.running.set(operation.id, operation);
      try {
        session.dialect.start(operation, payload);
      } catch (error) {
        operation.subscriber.error(error);
      }
    }
  };

  /** Waits out the tick, so that an operation cancelled within it costs no message and no socket. */
  const flushSoon = (): void => {
    if (flushIsDue) return;
    flushIsDue = true;
    asapScheduler.schedule(() => {
      flushIsDue = false;
      flush();
    });
  };

  const rest = (link: Link): void => {
    drop(link);
    if (link !== current) return;
    retire();
    report({ status: 'idle' });
  };

  /** Lets go of a link that has no work left. */
  const release = (link: Link): void => {
    if (link.session?.running.size || (link === current && waiting.size)) return;
    if (link !== current || !link.hasSocket) rest(link);
    else if (closeDelay <= MAX_DELAY && linger?.closed !== false)
      linger = timer(closeDelay).subscribe(() => rest(link));
  };

  const transport: Transport = (request) =>
    new Observable<GraphQLResult>((subscriber) => {
      if (closed) throw closed;
      checkVariables(request, 'A WebSocket');
      const operation: Operation = { id: String(++lastId), request, subscriber };
      waiting.set(operation, encode(request));
      linger?.unsubscribe();
      flushSoon();

      return () => {
        waiting.delete(operation);
        for (const link of links) {
          if (link.session?.running.delete(operation.id)) link.session.dialect.stop(operation);
          release(link);
        }
      };
    }).pipe(requireResult(request));

  const restart = (): void => {
    const link = current;
    failedAt = -Infinity;
    if (!link) return;
    const error = new TransportConnectionError(`The connection to ${endpoint} was restarted`, { retryAfter: 0 });
    const operations = [...runningOn(link), ...waiting.keys()];
    retire();
    release(link);
    report({ status: 'idle' });
    each(operations, ({ request, subscriber }) => {
      if (isSubscription(request)) subscriber.error(error);
    });
    flushSoon();
  };

  const close = (): void => {
    if (closed) return;
    closed = new TransportClosedError(`The transport for ${endpoint} was closed`);
    const operations = [...[...links].flatMap(runningOn), ...takeWaiting()];
    retire();
    links.forEach(drop);
    report({ status: 'closed' });
    each(operations, ({ subscriber }) => subscriber.error(closed));
  };

  state$.next({ status: 'idle' });
  return Object.assign(transport, { state$: state$.asObservable(), restart, close });
}
