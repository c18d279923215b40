// One document with one set of variables. While it is watched and has needed a load, a `liveState` does its loading and
// retrying. The entry adds what outlasts that: the last result, whether it is stale, and the patches over it.
import { endWith, identity, ignoreElements, Subject, takeLast, takeUntil, tap, throwError } from 'rxjs';
import type { Observable, Subscriber } from 'rxjs';
import type { State } from '../state/state.js';
import { now } from '../errors/deadline.js';
import type { BackoffOptions } from '../recovery/retry.js';
import { states$ } from '../state/live-state.js';
import { haveSameStatus } from '../state/view.js';

export type Change = (data: unknown, variables: unknown) => unknown;

/** What an optimistic mutation lays over the data. */
export interface Patch {
  readonly change: Change;
  /** Set once the mutation has its answer. */
  isAnswered?: boolean;
}

/** One attempt to load. What happens while it runs may be missing from its result. */
interface Load {
  /** The patches whose mutations were answered before it began, so that its result holds what they did. */
  readonly settles: Patch[];
  /** The writes since it began. They are applied to its result too. */
  readonly writes: Change[];
  isOutdated: boolean;
}

const LOADING: State<never> = { status: 'loading' };
const READY: State<never> = { status: 'ready' };

export class Entry {
  /** Each with the latest state that it was given. */
  readonly watchers = new Map<Subscriber<State<unknown>>, State<unknown> | undefined>();
  /** Its document's text and its tags. */
  readonly targets = new Set<string>();

  /** The server's result, with the writes since. */
  private data: unknown;
  /** When that came. Unset if it has been invalidated. */
  private loadedAt: number | undefined;
  private patches: Patch[] = [];
  /** `data` with the patches over it. */
  private shown: unknown;
  private load: Load | undefined;
  /** The state of the `liveState`, whose data is not used. */
  private loading: State<unknown> = READY;
  private state: State<unknown> = LOADING;
  /** Set while the `liveState` runs, which completing it ends. */
  private reload$: Subject<void> | undefined;

  constructor(
    readonly key: string,
    private readonly variables: unknown,
    private readonly result$: () => Observable<unknown>,
    private readonly backoff: BackoffOptions,
  ) {}

  get hasData(): boolean {
    return this.data !== undefined;
  }

  /** Shows the entry to a new watcher, who is among `watchers` already. */
  greet(staleAfter: number): void {
    if (this.loading.status !== 'reconnecting') this.refresh(staleAfter);
    this.notify();
  }

  /** Loads it again if it is on show and stale, unless a request is on its way. */
  refresh(staleAfter: number): void {
    const { status, refreshing } = this.loading;
    const isOnItsWay = status === 'loading' || (status === 'ready' && refreshing);
    if (!isOnItsWay && now() - (this.loadedAt ?? -Infinity) >= staleAfter) this.reload();
  }

  invalidate(): void {
    this.loadedAt = undefined;
    if (this.load) this.load.isOutdated = true;
    this.reload();
  }

  write(change: Change): void {
    if (this.hasData) this.data = checked(change(this.data, this.variables));
    this.load?.writes.push(change);
    this.patch(this.patches);
  }

  addPatch(patch: Patch): void {
    if (!this.patches.includes(patch)) this.patch([...this.patches, patch]);
  }

  removePatch(patch: Patch): void {
    this.patch(this.patches.filter((each) => each !== patch));
  }

  /** Cancels the loading, when the last watcher has left. */
  stop(): void {
    this.reload$?.complete();
    this.reload$ = this.load = undefined;
    this.show(READY);
  }

  /** Forgets all that was the old user's. `restart` then tells the watchers. */
  reset(): void {
    this.reload$?.complete();
    this.data = this.shown = this.loadedAt = this.reload$ = this.load = undefined;
    this.patches = [];
    this.state = { ...LOADING };
    this.loading = READY;
  }

  restart(): void {
    if (!this.reload$) this.reload();
  }

  /** Does nothing unless it is on show. */
  private reload(): void {
    if (this.watchers.size === 0) return;
    if (this.reload$) {
      this.reload$.next();
      return;
    }
    const reload$ = (this.reload$ = new Subject<void>());
    states$({ load: () => this.load$(), reload$ }, this.backoff)
      .pipe(takeUntil(reload$.pipe(ignoreElements(), endWith(true))))
      .subscribe((state) => this.show(state));
  }

  private load$(): Observable<unknown> {
    const load: Load = { settles: this.patches.filter(({ isAnswered }) => isAnswered), writes: [], isOutdated: false };
    this.load = load;
    const keep = (result: unknown): void => {
      this.data = load.writes.reduce((data, change) => checked(change(data, this.variables)), result);
      this.patches = this.patches.filter((patch) => !load.settles.includes(patch));
      this.shown = this.patched();
    };
    const complete = (): void => {
      this.load = undefined;
      if (!load.isOutdated) this.loadedAt = now();
    };
    // A part of a deferred result would take fields away from the whole one that is on show.
    return this.result$().pipe(tap({ complete }), this.hasData ? takeLast(1) : identity, tap(keep));
  }

  private patch(patches: Patch[]): void {
    this.patches = patches;
    this.shown = this.patched();
    this.show(this.loading);
  }

  /** A patch that throws is left out, so that it cannot take the data and the other patches with it. RxJS reports its error. */
  private patched(): unknown {
    if (!this.hasData) return undefined;
    return this.patches.reduce((data, { change }) => {
      try {
        return checked(change(data, this.variables));
      } catch (error) {
        throwError(() => error).subscribe();
        return data;
      }
    }, this.data);
  }

  private show(loading: State<unknown>): void {
    this.loading = loading;
    const { status, error, refreshing } = loading;
    const data = this.shown;
    let state: State<unknown> = { status: status === 'ready' ? 'loading' : status };
    if (this.hasData) state = status === 'loading' ? { status: 'ready', data, refreshing: true } : { status, data };
    state = { ...state, ...(error !== undefined && { error }), ...(refreshing && this.hasData && { refreshing }) };
    if (state.data !== this.state.data || !haveSameStatus(state, this.state)) this.state = state;
    this.notify();
  }

  /** A watcher may change the entry while it is being told. So each gets the latest state, and never an older one after it. */
  private notify(): void {
    for (const [watcher, seen] of this.watchers) {
      if (seen === this.state) continue;
      this.watchers.set(watcher, this.state);
      watcher.next(this.state);
    }
  }
}

function checked(data: unknown): unknown {
  if (data == null) throw new TypeError('An update or a patch must return the new data');
  return data;
}
