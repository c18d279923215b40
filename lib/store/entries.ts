// Finds a store's entries by key and by target, in a time that does not depend on how many others there are, and frees
// those that no one has watched for `keepFor`.
import { asyncScheduler, type Subscription } from 'rxjs';
import { captureContext } from '../core/async-context.js';
import { MAX_DELAY } from '../core/options.js';
import { now } from '../errors/deadline.js';
import type { Entry } from './entry.js';

export class Entries {
  readonly byKey = new Map<string, Entry>();
  private readonly byTarget = new Map<string, Set<Entry>>();
  /** Those that no one watches, each with the time at which it is freed. The earliest is first. */
  private readonly unwatched = new Map<Entry, number>();
  /** The timer must not run in the context of a watcher: inside Angular's zone it would keep the app from being stable. */
  private readonly context = captureContext();
  private timer: Subscription | undefined;

  /** @param onEmpty Called when the last entry has been freed. */
  constructor(
    private readonly keepFor: number,
    private readonly onEmpty: () => void,
  ) {}

  /** Each entry once, even if it matches several of the targets. */
  matching(targets: readonly string[]): Set<Entry> {
    const matches = new Set<Entry>();
    for (const target of targets) for (const entry of this.byTarget.get(target) ?? []) matches.add(entry);
    return matches;
  }

  /** Keeps an entry for a new watcher, and lists it under that watcher's targets. */
  hold(entry: Entry, targets: readonly string[]): void {
    this.byKey.set(entry.key, entry);
    this.unwatched.delete(entry);
    for (const target of targets) {
      entry.targets.add(target);
      this.byTarget.set(target, (this.byTarget.get(target) ?? new Set<Entry>()).add(entry));
    }
  }

  /** For an entry whose last watcher has left. */
  release(entry: Entry): void {
    if (!entry.hasData || this.keepFor === 0) {
      this.free(entry);
      return;
    }
    this.unwatched.set(entry, now() + this.keepFor);
    if (!this.timer) this.freeAfter(this.keepFor);
  }

  freeUnwatched(until = Infinity): void {
    this.timer?.unsubscribe();
    this.timer = undefined;
    for (const [entry, time] of this.unwatched) {
      if (time > until) {
        this.freeAfter(time - until);
        return;
      }
      this.free(entry);
    }
  }

  /** One timer serves all. On Node it does not keep the process alive. */
  private freeAfter(delay: number): void {
    if (delay > MAX_DELAY) return;
    this.context(() => {
      this.timer = asyncScheduler.schedule(() => this.freeUnwatched(now()), delay);
      (this.timer as { id?: { unref?: () => void } }).id?.unref?.();
    });
  }

  private free(entry: Entry): void {
    this.byKey.delete(entry.key);
    this.unwatched.delete(entry);
    for (const target of entry.targets) {
      const entries = this.byTarget.get(target);
      entries?.delete(entry);
      if (entries?.size === 0) this.byTarget.delete(target);
    }
    if (this.byKey.size > 0) return;
    this.timer?.unsubscribe();
    this.timer = undefined;
    this.onEmpty();
  }
}
