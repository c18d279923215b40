// The `changes` of a `liveState` may merge several operations, each with retries of its own further in. They are live
// only while all of them are. This file follows their starts and stops.
import { identity, pipe, tap, timer, type Observable, type Subscription } from 'rxjs';
import { endOfTick$ } from '../core/async-context.js';
import type { GraphQLRequest, HeaderMap, Middleware, Transport } from '../core/request.js';
import type { GraphQLResult } from '../core/result.js';
import { now } from '../errors/deadline.js';

export type StatusEvent =
  /** Changes may have been missed until now. With `isLost`, an operation is still down, or is not known to be live. */
  { readonly type: 'started'; readonly isLost: boolean } | { readonly type: 'lost'; readonly error?: unknown };

/** How long data waits for a subscription to report its start. */
export const PATIENCE = 1000;

/** A start and a change that are no further apart than this came in one piece. */
const TOGETHER = 100;

/** What a subscriber's earlier attempts at `changes` have shown. */
export interface History {
  wasLost: boolean;
  /** When an operation last started. Unset if none has, or if a change came together with that start. */
  startedAloneAt?: number;
}

interface Member {
  /** Reports its loss at the end of the tick. */
  loss?: Subscription;
  /** Runs out if it does not report its start. */
  patience?: Subscription;
}

/** The operations of one attempt at `changes`. */
export class Operations {
  /** Stands for a source that calls `onStart` and `onStop` by itself. */
  private readonly caller: Member = {};
  private readonly running = new Set<Member>();
  private readonly down = new Set<Member>();
  /** Those that have ended while `changes` goes on. Each stays down until a new operation takes its place. */
  private readonly ended: Member[] = [];
  private hasStarted = false;
  private isClosed = false;

  constructor(
    private readonly history: History,
    private readonly emit: (event: StatusEvent) => void,
  ) {
    if (history.wasLost) this.awaitStart(this.caller);
  }

  options(): { onStart: () => void; onStop: () => void; intercept: Middleware } {
    const onStart = (): void => this.start(this.caller);
    const onStop = (error?: unknown): void => this.stop(this.caller, error);
    // An app that has put its own `onStart` in place of ours decides by itself when the subscription is live.
    const intercept: Middleware = (next) => (request) =>
      request.onStart === onStart && request.onStop === onStop ? this.follow$(next, request) : next(request);
    return { onStart, onStop, intercept };
  }

  noteChange(): void {
    this.ensureStarted();
    if (now() - (this.history.startedAloneAt ?? -Infinity) <= TOGETHER) this.history.startedAloneAt = undefined;
  }

  /** A source may never call `onStart`. Its first change, or its completion, proves a start all the same. */
  ensureStarted(): void {
    if (this.hasStarted) return;
    this.down.clear();
    this.start(this.caller);
  }

  close(): void {
    this.isClosed = true;
    for (const member of [this.caller, ...this.running, ...this.ended]) cancelTimers(member);
  }

  private follow$(next: Transport, request: GraphQLRequest): Observable<GraphQLResult> {
    const member = this.ended.shift() ?? {};
    this.running.add(member);
    this.caller.patience?.unsubscribe();
    if (this.history.wasLost) this.down.add(member);
    this.awaitStartIfDown(member);

    const own: Partial<GraphQLRequest> = {
      onStart: () => this.start(member),
      onStop: (error) => this.stop(member, error),
      // This is how each attempt over HTTP is seen to begin. A socket always reports its start.
      headersGate: pipe(
        tap<HeaderMap>(() => this.awaitStartIfDown(member)),
        request.headersGate ?? identity,
      ),
      onSocket: () => member.patience?.unsubscribe(),
    };
    const leave = (hasFailed: boolean): void => this.leave(member, hasFailed);
    return next({ ...request, ...own }).pipe(
      tap({
        error: () => leave(true),
        complete: () => leave(this.running.size === 1),
        unsubscribe: () => leave(false),
      }),
    );
  }

  private start(member: Member): void {
    cancelTimers(member);
    this.down.delete(member);
    this.hasStarted = true;
    this.history.startedAloneAt = now();
    this.emitStart();
  }

  /** `onStop` also comes just before an error or a completion. It means a retry further in only if neither follows. */
  private stop(member: Member, error: unknown): void {
    cancelTimers(member);
    this.down.add(member);
    if (this.isClosed) return;
    member.loss = endOfTick$().subscribe(() => this.emit({ type: 'lost', error }));
  }

  /** An operation that completes beside others, or is cancelled, is not missed. Any other leaves a gap. */
  private leave(member: Member, leavesGap: boolean): void {
    this.running.delete(member);
    if (leavesGap) {
      this.ended.push(member);
      return;
    }
    const wasReportedLost = this.down.delete(member) && member.loss?.closed !== false;
    cancelTimers(member);
    if (!wasReportedLost || this.down.size > 0 || this.running.size === 0 || this.isClosed) return;
    // The others are live, unless all are being cancelled now.
    cancelTimers(this.caller);
    this.caller.loss = endOfTick$().subscribe(() => this.emitStart());
  }

  private awaitStartIfDown(member: Member): void {
    if (this.down.has(member)) this.awaitStart(member);
  }

  /**
   * Some servers send a stream's headers only with its first event, so its start is not reported in time. After a drop the
   * data catches up regardless. The silence is taken to mean "live", unless this server has reported a start by itself.
   */
  private awaitStart(member: Member): void {
    member.patience?.unsubscribe();
    member.patience = timer(PATIENCE).subscribe(() => {
      const isProbablyLive = this.history.startedAloneAt === undefined;
      if (isProbablyLive) this.down.delete(member);
      this.emit({ type: 'started', isLost: !isProbablyLive || this.down.size > 0 });
    });
  }

  private emitStart(): void {
    this.emit({ type: 'started', isLost: this.down.size > 0 });
  }
}

function cancelTimers({ loss, patience }: Member): void {
  loss?.unsubscribe();
  patience?.unsubscribe();
}
