import { BehaviorSubject, EMPTY, filter, merge, Observable, Subject } from 'rxjs';
import { defaultWebSocket } from '#web-socket';
import { callUser } from '../../core/callbacks.js';
import { isTooLarge, MAX_MESSAGE_SIZE, tryParse } from '../../core/options.js';
import { amend } from '../../errors/attempt.js';
import { TransportError, TransportProtocolError, TransportServerError } from '../../errors/classes.js';
import { TransportTimeoutError } from '../../errors/classes.js';
import { mayBeCausedByARequest, type Stage } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { protocolError, redactErrors } from '../../errors/quoting.js';
import { alsoSentWith, endpointOf, redactor, type Redact } from '../../errors/redact.js';
import { whileOwned } from '../../errors/user-changed.js';
import type { Dialect, Wire } from './dialect.js';
import { closeError, failTogether, type SocketFailure } from './failure.js';
import { keepAlive$, pings$ } from './liveness.js';
import type { Operation } from './operation.js';
import type { ConnectionOptions } from './options.js';
import { listenTo$, type SocketListener } from './socket-events.js';

/** What it takes to open one socket. */
export interface Handshake {
  readonly url: string;
  readonly protocols: string[];
  readonly headers: Record<string, string>;
  /** Gives what else goes to the server and may hold a credential, as named values, for the redactor. */
  readonly credentials: () => unknown;
  /** Picks the dialect once the socket is open, given the subprotocol that the server named. It may throw. */
  readonly speak: (wire: Wire, subprotocol: string) => Dialect;
}

/** A socket that the server has acknowledged. */
export interface Session {
  readonly subprotocol?: string;
  readonly ackPayload: unknown;
  readonly running: ReadonlyMap<string, Operation>;
  /** Emits when the server shows that it will take no further operation on this socket, though it leaves it open. */
  readonly retired$: Observable<void>;
  /** False once the socket has begun to close, when whatever is sent would vanish. */
  readonly isOpen: () => boolean;
  /** Sends an operation, whose `payload` is its encoded request. Those that go together share one `sentAt`. */
  readonly start: (operation: Operation, payload: string, sentAt: number) => void;
  /** Cancels an operation, if it runs here. */
  readonly stop: (operation: Operation) => void;
  /** Passes the failure of the socket on to its operations. */
  readonly failRunning: () => void;
}

const OPEN = 1;

/** The failure for an error that the platform's socket made. */
function platformFailure(error: TransportError, redact: Redact): SocketFailure {
  if (error instanceof TransportServerError) {
    // It quotes a refused upgrade. The platform saw only the encoded form of a credential in a subprotocol.
    const errors = error.errors && redactErrors(error.errors, redact);
    return { error: amend(error, errors ? { errors } : {}, redact(error.message)) };
  }
  if (!(error instanceof TransportTimeoutError)) return { error };
  // An unanswered ping frame: the link froze up to one interval before the ping, which then waited for another.
  return { error, liveUntil: now() - 2 * (error.limit ?? 0) };
}

/**
 * The life of one socket: emits once the server has acknowledged it, and fails when it closes or falls silent.
 * Unsubscribing abandons the socket.
 *
 * ```
 * socket  --open--ack--message--close
 * result  --------s-------------#
 * ```
 */
export const session$ = (options: ConnectionOptions, handshake: Handshake): Observable<Session> =>
  new Observable((subscriber) => {
    const { keepAliveTimeout, maxMessageSize = MAX_MESSAGE_SIZE, webSocket = defaultWebSocket } = options;
    const { url, protocols, headers } = handshake;
    const endpoint = endpointOf(url);
    const sizeLimit = maxMessageSize < Infinity ? maxMessageSize : 0;
    const socket = callUser(() => webSocket(url, protocols, headers, sizeLimit)) as WebSocket;
    const running = new Map<string, Operation>();
    const text$ = new Subject<string>();
    const retired$ = new Subject<void>();
    const silenceLimit$ = new BehaviorSubject(keepAliveTimeout);
    let dialect: Dialect;
    let stage: Stage = 'handshake';
    let lastMessageAt = 0;
    /** A close reason may echo the credentials of an operation that the server has just ended. */
    let lastSentWith: unknown;
    let failure: SocketFailure;

    const isOpen = (): boolean => socket.readyState === OPEN && !subscriber.closed;

    const send = (text: string): void => {
      if (isOpen()) socket.send(text);
    };

    const redactHandshake = redactor(() => [{ url, headers }, handshake.credentials(), alsoSentWith(socket)]);

    const redactorFor = (operation?: Operation): Redact => {
      const operations = operation ? [operation] : [...running.values()];
      const redactOperations = redactor(() => [lastSentWith, operations.map(({ sentWith }) => sentWith)]);
      return (quoted) => redactOperations(redactHandshake(quoted));
    };

    const end = (ending: SocketFailure): void => {
      if (subscriber.closed) return;
      failure = ending;
      subscriber.error(ending.error);
    };

    const fail = (error: TransportError, mayBeOneRequest?: boolean): void => end({ error, mayBeOneRequest });

    const sendOperation = (operation: Operation, payload: string, sentAt: number): void => {
      operation.markSent(sentAt);
      dialect.start(operation, payload);
      lastSentWith = operation.sentWith ?? lastSentWith;
    };

    const start = (operation: Operation, payload: string, sentAt: number): void => {
      running.set(operation.id, operation);
      if (!dialect.prepare) {
        sendOperation(operation, payload, sentAt);
        return;
      }
      const prepared$ = dialect.prepare(operation).pipe(whileOwned(operation.request), filter(isOpen));
      const next = (): void => sendOperation(operation, payload, now());
      operation.subscriber.add(prepared$.subscribe({ next, error: (error: unknown) => operation.fail(error) }));
    };

    const stop = (operation: Operation): void => {
      if (running.delete(operation.id)) dialect.stop(operation);
    };

    const ack = (ackPayload: unknown): void => {
      if (stage === 'working') return;
      stage = 'working';
      const { subprotocol, ping } = dialect;
      const frozen$ = merge(
        keepAlive$(endpoint, silenceLimit$, () => lastMessageAt),
        ping ? pings$(endpoint, options, () => send(ping()), text$) : EMPTY,
      );
      subscriber.add(frozen$.subscribe({ error: (error: TransportError) => end({ error, liveUntil: lastMessageAt }) }));
      const failRunning = (): void => failTogether([...running.values()], failure);
      subscriber.next({ subprotocol, ackPayload, running, retired$, isOpen, start, stop, failRunning });
    };

    const expectWithin = (duration: number): void => silenceLimit$.next(keepAliveTimeout ?? duration);
    const retire = (): void => retired$.next();
    const wire: Wire = { endpoint, redactorFor, retire, running, stage: () => stage, send, ack, expectWithin, fail };

    // Through a Subject, so that RxJS reports what this throws, such as a subscriber's failing teardown, and goes on.
    text$.subscribe((text) => {
      lastMessageAt = now();
      if (isTooLarge(text, sizeLimit)) {
        fail(protocolError(`${endpoint} sent more than maxMessageSize (${sizeLimit} bytes)`, text, redactorFor()));
      } else if (!dialect.receive(tryParse(text, options))) {
        fail(protocolError(`${endpoint} sent an invalid message`, text, redactorFor()));
      }
    });

    const listener: SocketListener = {
      onOpen: () => {
        try {
          dialect = handshake.speak(wire, socket.protocol);
          if (dialect.greeting) send(dialect.greeting);
        } catch (error) {
          subscriber.error(error);
        }
      },
      onText: (text) => text$.next(text),
      onUnreadable: () => fail(new TransportProtocolError(`${endpoint} sent a binary message that is not UTF-8`)),
      // Any other cause is reported with the close that follows.
      onError: (cause) => {
        if (cause instanceof TransportError) end(platformFailure(cause, redactorFor()));
      },
      onClose: (closing) => fail(closeError(wire, closing, stage), mayBeCausedByARequest(closing.code)),
    };

    return listenTo$(socket, listener).subscribe();
  });
