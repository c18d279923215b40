import { from, type Subscriber } from 'rxjs';
import { captureContext } from '../../core/async-context.js';
import { callUser } from '../../core/callbacks.js';
import { isLongLived, saysLive } from '../../core/document.js';
import type { GraphQLRequest } from '../../core/request.js';
import { asText, hasNoData, toErrors, toResult, type GraphQLResult } from '../../core/result.js';
import { attemptError, type Attempt } from '../../errors/attempt.js';
import type { TransportError } from '../../errors/classes.js';
import { retiresSocket, RETRYABLE } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { protocolError } from '../../errors/quoting.js';
import type { Redact } from '../../errors/redact.js';
import { interruptionIn } from '../ending.js';

/** The other end of a socket, as an error names and quotes it. */
export interface Peer {
  /** The URL as a message may show it. */
  readonly endpoint: string;
  /** The redactor for what the server says of one operation, or else of the whole socket. */
  readonly redactorFor: (operation?: Operation) => Redact;
  /** Has the next operation open a new socket. Those that run on this one go on. */
  readonly retire?: () => void;
}

interface FailureDetails extends Pick<Attempt, 'reply'> {
  /** When its socket was last known to work. Default: now. */
  readonly liveUntil?: number;
}

/**
 * One subscriber's run of a request.
 *
 * ```
 * waiting → sent → live → answered
 * ```
 *
 * A `waiting` operation cannot have reached the server. It is `live` from its `onStart`, and `answered` from its first
 * result. This is a class because an app may hold many thousands, which then share their methods.
 */
export class Operation {
  stage: 'waiting' | 'sent' | 'live' | 'answered' = 'waiting';
  /** When it was sent or, if the server confirms operations, when that happened. */
  startedAt = 0;
  /** What goes out with it and may hold a credential. */
  sentWith: unknown;
  /** Runs an action in the subscriber's async context, since a socket's events come in that of whoever opened it. */
  readonly inContext = captureContext();
  /** How often its transport had been restarted when it last was in the queue. */
  restarts = 0;
  /** Set once `restart()` has retired its socket. */
  private restartError: TransportError | undefined;
  private hasDelivered = false;
  private hasWholeResult = false;

  /**
   * @param id Never used twice by one transport.
   * @param onLeave Called when its subscriber has left, for whatever reason.
   */
  constructor(
    readonly id: string,
    readonly request: GraphQLRequest,
    readonly subscriber: Subscriber<GraphQLResult>,
    private readonly onLeave?: (operation: Operation) => void,
  ) {
    this.sentWith = request.extensions;
  }

  /** Whether it is a subscription, or a live query that has begun to stream. */
  get isStream(): boolean {
    return this.request.kind === 'subscription' || (this.stage === 'answered' && isLongLived(this.request));
  }

  /** Makes it its subscriber's teardown, which spares each operation a closure. */
  unsubscribe(): void {
    this.onLeave?.(this);
  }

  markSent(at: number): void {
    this.stage = 'sent';
    this.startedAt = at;
  }

  /** Tells the caller that it is live. If the caller's `onStart` throws, this operation alone fails. */
  announce(): void {
    this.stage = 'live';
    try {
      if (this.request.onStart && !this.subscriber.closed) this.inContext(() => callUser(this.request.onStart));
    } catch (error) {
      this.fail(error);
    }
  }

  /** Emits what the server sent as a result. If that is none, or announces an outage, this operation alone fails. */
  deliver(payload: unknown, peer: Peer): void {
    this.stage = 'answered';
    const result = toResult(payload);
    if (!result) {
      this.fail(protocolError(`${peer.endpoint} sent no GraphQL result`, asText(payload), peer.redactorFor(this)));
      return;
    }
    // Only a second result shows that a query with a directive is live. It must not stream on as the old user.
    if (this.restartError && this.hasWholeResult) {
      this.fail(this.restartError);
      return;
    }
    this.hasWholeResult = !result.hasNext;

    if (result.errors) this.deliverWithErrors(result, peer);
    else this.emit(result);
  }

  private deliverWithErrors(result: GraphQLResult, peer: Peer): void {
    const redact = peer.redactorFor(this);
    this.request.onRedactor?.(redact);
    const isRetired = hasNoData(result) && retiresSocket(result.errors);
    const interruption = interruptionIn(result, redact, this.request.kind, isRetired ? RETRYABLE : undefined);
    // This comes first, since a retry may follow at once.
    if (isRetired) peer.retire?.();
    if (!interruption || !hasNoData(result)) this.emit(result);
    if (interruption) this.fail(interruption, { reply: interruption });
  }

  /** At a `restart()`: a stream fails, so that its retry moves to the next socket. Any other operation goes on. */
  retire(error: TransportError): void {
    const { kind, query } = this.request;
    const isSent = this.stage !== 'waiting';
    if (this.isStream || (isSent && kind === 'query' && saysLive(query))) this.fail(error);
    else if (isSent) this.restartError = error;
  }

  emit(result: GraphQLResult): void {
    this.hasDelivered = true;
    this.inContext(() => this.subscriber.next(result));
  }

  complete(): void {
    this.inContext(() => this.subscriber.complete());
  }

  /** Ends it with an error that tells how far it got. */
  fail(error: unknown, { reply, liveUntil = now() }: FailureDetails = {}): void {
    const { request, stage, hasDelivered } = this;
    const wasLive = this.isStream && (stage === 'live' || stage === 'answered');
    const liveFor = wasLive ? Math.max(liveUntil - this.startedAt, 0) : 0;
    const hasLeft = stage !== 'waiting';
    const failure = attemptError(error, { kind: request.kind, hasLeft, hasDelivered, reply, liveFor });
    this.inContext(() => this.subscriber.error(failure));
  }
}

/** Runs `action` on each operation. If one call throws, as a subscriber's teardown may, RxJS reports that and goes on. */
export function forEachOperation(operations: Iterable<Operation>, action: (operation: Operation) => void): void {
  from([...operations]).subscribe(action);
}

/** The errors of a refusal, in whatever shape they came. There is always at least one. */
export function reasonsOf(payload: unknown): Required<Pick<GraphQLResult, 'errors'>> {
  const errors = toErrors(payload);
  return { errors: errors.length ? errors : [{ message: 'No reason given' }] };
}
