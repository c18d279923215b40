// Runs the user's `refresh`, once for any number of refused operations.
import { AsyncSubject, defaultIfEmpty, defer, isObservable, take, tap, type Observable } from 'rxjs';
import { now } from '../../errors/deadline.js';

export type Refresh = Observable<unknown> | (() => unknown);

/** One run of `refresh`. */
export interface Renewal {
  /** Emits and completes when the run has succeeded, or fails as it did. A late subscriber hears that at once. */
  readonly done$: Observable<unknown>;
  endedAt?: number;
  hasFailed?: boolean;
}

/** Credentials that were renewed, or accepted for a stream, longer ago than this may have expired again since. */
export const FRESH_FOR = 5000;

export const isFresh = ({ endedAt }: Renewal): boolean => endedAt === undefined || now() - endedAt < FRESH_FOR;

export class Renewals {
  lastEnded: Renewal | undefined;
  /** When a run last succeeded. */
  renewedAt: number | undefined;
  /** True while `refresh` is being called. An operation that starts now is its own, and must not wait for it. */
  isCalling = false;

  private running: Renewal | undefined;

  constructor(private readonly refresh: Refresh) {}

  /** The run to wait for after a refusal: one that the operation had not seen when it began, or else a new one. */
  after(known: Renewal | undefined): Renewal {
    const unseen = this.lastEnded === known ? undefined : this.lastEnded;
    const isOldFailure = unseen?.hasFailed && !isFresh(unseen);
    return this.running ?? (unseen && !isOldFailure ? unseen : this.start());
  }

  /** A run is never cancelled, since the server may have spent the old refresh token already. */
  private start(): Renewal {
    const done$ = new AsyncSubject<unknown>();
    const renewal: Renewal = { done$ };
    const end = (hasFailed: boolean): void => {
      Object.assign(renewal, { endedAt: now(), hasFailed });
      if (!hasFailed) this.renewedAt = renewal.endedAt;
      this.lastEnded = renewal;
      this.running = undefined;
    };

    this.running = renewal;
    this.isCalling = true;
    defer(() => this.call())
      .pipe(take(1), defaultIfEmpty(undefined), tap({ next: () => end(false), error: () => end(true) }))
      .subscribe(done$);
    this.isCalling = false;
    return renewal;
  }

  private call(): Observable<unknown> | PromiseLike<unknown> | unknown[] {
    const outcome = typeof this.refresh === 'function' ? this.refresh() : this.refresh;
    const isPromise = typeof (outcome as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
    return isObservable(outcome) || isPromise ? (outcome as PromiseLike<unknown>) : [outcome];
  }
}
