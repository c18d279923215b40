// Runs the app's `refresh` for one user, once for any number of refused operations.
import { AsyncSubject, defaultIfEmpty, defer, take, tap, type Observable, type ObservableInput } from 'rxjs';
import { isAsync, markAsUsers } from '../core/callbacks.js';
import { deadline$, now } from '../errors/deadline.js';

/** A refresh that finished less than this long ago is recent. The token of an older one may have expired since. */
export const RECENT = 5000;

/** One run of the user's `refresh`. */
export interface Refresh {
  /** Emits and completes when the run has succeeded, or fails as it did. A late subscriber hears that at once. */
  readonly done$: Observable<void>;
  outcome?: 'succeeded' | 'failed' | 'timedOut';
  finishedAt?: number;
}

export const isRecent = ({ finishedAt = -Infinity }: Refresh): boolean => now() - finishedAt < RECENT;

export class Refreshes {
  /** The refresh that finished last, however it did. */
  latest: Refresh | undefined;
  /** When a refresh last succeeded. */
  renewedAt: number | undefined;
  /** Set while the user's function is being called. An operation that starts now may be the refresh's own request. */
  calling: Refresh | undefined;

  private running: Refresh | undefined;
  private started = 0;
  /** The number of the refresh whose token was stored last. */
  private stored = 0;

  constructor(
    private readonly refresh: Observable<unknown> | (() => unknown),
    private readonly onToken: (token: unknown) => void,
    private readonly timeout: number | undefined,
  ) {}

  /**
   * The refresh to wait for after a refusal.
   *
   * @param known The latest refresh that had finished before the refused attempt began. If there is a newer one, its
   * token or its recent failure is used instead of refreshing again.
   */
  after(known: Refresh | undefined): Refresh {
    const newer = this.latest === known ? undefined : this.latest;
    const isUsable = newer?.outcome === 'succeeded' || (newer?.outcome === 'failed' && isRecent(newer));
    return this.running ?? (isUsable ? newer : this.start());
  }

  /** A run is never cancelled, not even by its timeout, since the server may have spent the old refresh token already. */
  private start(): Refresh {
    const done$ = new AsyncSubject<void>();
    const refresh: Refresh = { done$ };
    const number = ++this.started;

    // A run that has timed out may still answer, but must not replace the token of a later one.
    const store = (token: unknown): void => {
      if (number < this.stored) return;
      this.stored = number;
      this.onToken(token);
      this.renewedAt = now();
    };

    const finish = (outcome: Refresh['outcome'], error?: unknown): void => {
      if (refresh.outcome) return;
      Object.assign(refresh, { outcome, finishedAt: now() });
      this.latest = refresh;
      this.running = undefined;
      deadline.unsubscribe();
      if (outcome !== 'succeeded') done$.error(markAsUsers(error));
      done$.next();
      done$.complete();
    };

    const explain = (setting: string): string => `The token refresh gave no answer within its ${setting}`;
    const deadline = deadline$({ option: 'timeout', limit: this.timeout, explain }).subscribe({
      error: (error: unknown) => finish('timedOut', error),
    });

    this.running = this.calling = refresh;
    defer(() => this.call())
      .pipe(take(1), defaultIfEmpty(undefined), tap(store))
      .subscribe({ next: () => finish('succeeded'), error: (error: unknown) => finish('failed', error) });
    this.calling = undefined;
    return refresh;
  }

  private call(): ObservableInput<unknown> {
    const value = typeof this.refresh === 'function' ? this.refresh() : this.refresh;
    return isAsync(value) ? value : [value];
  }
}
