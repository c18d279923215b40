import { defer, EMPTY, isObservable, noop, Observable, skip, Subscription, tap, type ObservableInput } from 'rxjs';
import type { Client } from '../client/create-client.js';
import { toData } from '../client/to-data.js';
import { findOperation, textOf } from '../core/document.js';
import { fingerprint } from '../core/fingerprint.js';
import { checkNumbers } from '../core/options.js';
import { isOnlyFields, snapshot } from '../core/variables.js';
import type { State } from '../state/state.js';
import { retryWithBackoff, withoutReplay, type BackoffOptions } from '../recovery/retry.js';
import { states$, type AnySource } from '../state/live-state.js';
import type { ChangesEvent, ChangesOptions } from '../state/watch-changes.js';
import { Entries } from './entries.js';
import { Entry, type Change, type Patch } from './entry.js';
import type { QueryStore, QueryStoreOptions, Target, WatchOptions } from './types.js';

/** A store, and what Angular needs of it besides. */
export interface OwnedStore {
  readonly store: QueryStore;
  /** Invalidates the one result with this key. */
  readonly reload: (key: string) => void;
  /** Frees all that no one watches, and from then on remembers nothing. */
  readonly close: () => void;
}

/** Equal for two watchers exactly if they share a result. */
export const keyOf = (document: Target, { operationName = '', variables }: WatchOptions<unknown> = {}): string =>
  `${operationName} ${fingerprint(variables ?? {}, isOnlyFields)} ${textOf(document)}`;

export function checkStoreOptions(
  { staleAfter, keepFor, refresh$ }: QueryStoreOptions = {},
  backoff?: BackoffOptions,
): void {
  checkNumbers({ staleAfter, keepFor });
  if (refresh$ !== undefined && !isObservable(refresh$)) {
    throw new TypeError('The option refresh$ must be an Observable');
  }
  retryWithBackoff(backoff);
}

function checkFunction(value: unknown, caller: string): Change {
  if (typeof value !== 'function') throw new TypeError(`The store's ${caller} needs a function`);
  return value as Change;
}

function textsOf(targets: Target[]): string[] {
  if (targets.length === 0) throw new TypeError('Name at least one target: a document or a tag');
  return targets.map(textOf);
}

/**
 * Makes a store of query results. It normalises nothing: it remembers the last result of each document and variables.
 *
 * @param backoff How loads and `follow$` are retried. `maxRetries` bounds only the loads.
 *
 * @example
 * const store = queryStore(client);
 * store.watch$(ISSUES, { variables }).subscribe(render);
 * client.mutate$(CREATE, { variables }).pipe(toData(), store.invalidates(ISSUES)).subscribe();
 */
export const queryStore = (
  client: Pick<Client, 'query$' | 'user$'>,
  options?: QueryStoreOptions,
  backoff?: BackoffOptions,
): QueryStore => createStore(client, options, backoff).store;

export function createStore(
  client: Pick<Client, 'query$' | 'user$'>,
  options: QueryStoreOptions = {},
  backoff: BackoffOptions = {},
): OwnedStore {
  if (typeof (client as Partial<Client> | undefined)?.query$ !== 'function') {
    throw new TypeError('queryStore needs a client');
  }
  checkStoreOptions(options, backoff);
  const { staleAfter = 0, keepFor = 300_000, refresh$ = EMPTY } = options;
  const { user$ = EMPTY } = client;

  /** The patches of the mutations that have no answer yet, each with its target. A result that is new gets them too. */
  const pending = new Map<Patch, string>();
  /** Set while the store holds anything. */
  let listening: Subscription | undefined;
  let isClosed = false;

  const stopListeningIfEmpty = (): void => {
    if (entries.byKey.size > 0 || pending.size > 0) return;
    listening?.unsubscribe();
    listening = undefined;
  };
  const entries = new Entries(keepFor, stopListeningIfEmpty);

  function onUserChange(): void {
    pending.clear();
    entries.freeUnwatched();
    // All are emptied before any watcher hears of it, since that watcher may look at another.
    const watched = [...entries.byKey.values()];
    for (const entry of watched) entry.reset();
    for (const entry of watched) entry.restart();
    stopListeningIfEmpty();
  }

  /** Asking for the user makes the client notice a change that a signal has not reported yet. */
  function noticeUser(): void {
    client.user$?.subscribe({ error: noop }).unsubscribe();
  }

  function listen(): void {
    if (listening) return;
    listening = new Subscription();
    listening.add(user$.pipe(skip(1)).subscribe({ next: onUserChange, error: onUserChange }));
    listening.add(withoutReplay(refresh$).subscribe(refresh));
  }

  function refresh(): void {
    for (const entry of [...entries.byKey.values()]) entry.refresh(staleAfter);
  }

  function newEntry(key: string, document: Target, given: WatchOptions<unknown>): Entry {
    const { operationName, hydrate, onErrors } = given;
    const { kind } = findOperation(document, operationName, 'query');
    if (kind !== 'query') throw new TypeError(`The store watches only queries, and this is a ${kind}`);
    const variables = snapshot(given.variables) as object | undefined;
    const result$ = (): Observable<unknown> =>
      client.query$(document as string, { variables, operationName, hydrate }).pipe(toData({ onErrors }));
    return new Entry(key, variables ?? {}, result$, backoff);
  }

  const watch$ = (document: Target, given: WatchOptions<unknown> = {}): Observable<State<unknown>> => {
    const { tags = [] } = given;
    if (!Array.isArray(tags) || !tags.every((tag) => typeof tag === 'string')) {
      throw new TypeError('The option tags must be a list of strings');
    }
    const targets = [textOf(document), ...tags];

    return new Observable((watcher) => {
      const key = keyOf(document, given);
      noticeUser();
      const entry = entries.byKey.get(key) ?? newEntry(key, document, given);
      entries.hold(entry, targets);
      listen();
      for (const [patch, target] of pending) if (entry.targets.has(target)) entry.addPatch(patch);

      watcher.add(() => {
        entry.watchers.delete(watcher);
        if (entry.watchers.size > 0) return;
        entry.stop();
        entries.release(entry);
        if (isClosed) entries.freeUnwatched();
      });
      entry.watchers.set(watcher, undefined);
      entry.greet(staleAfter);
    });
  };

  const invalidate = (targets: string[]): void => entries.matching(targets).forEach((entry) => entry.invalidate());

  /** Calls `onEnd` at each value, and if the source ends without one. */
  const whenAnswered =
    (onEnd: (hasFailed: boolean) => void) =>
    <T>(source: Observable<T>): Observable<T> =>
      defer(() => {
        let hasValue = false;
        const next = (): void => {
          hasValue = true;
          onEnd(false);
        };
        const endUnanswered = (hasFailed: boolean) => (): void => {
          if (!hasValue) onEnd(hasFailed);
        };
        return source.pipe(
          tap({ next, error: endUnanswered(true), complete: endUnanswered(false), unsubscribe: endUnanswered(false) }),
        );
      });

  const optimistic =
    (target: string, change: Change) =>
    <T>(source: Observable<T>): Observable<T> =>
      defer(() => {
        const patch: Patch = { change };
        noticeUser();
        pending.set(patch, target);
        listen();
        for (const entry of entries.matching([target])) entry.addPatch(patch);

        // A mutation that is cancelled may have run, so its patch stays until a load tells.
        const onEnd = (hasFailed: boolean): void => {
          pending.delete(patch);
          patch.isAnswered = true;
          if (hasFailed) for (const entry of entries.matching([target])) entry.removePatch(patch);
          invalidate([target]);
          stopListeningIfEmpty();
        };
        return source.pipe(whenAnswered(onEnd));
      });

  function follow$(
    changes: (options: ChangesOptions & { endless: true }) => ObservableInput<unknown>,
    targets: string[],
  ): Observable<State<unknown>> {
    const onEvent = ({ type }: ChangesEvent<unknown>): void => {
      if (type === 'started' || type === 'changed') invalidate(targets);
    };
    const source: AnySource = { changes: (given) => changes({ ...given, endless: true }) };
    return states$(source, { ...backoff, maxRetries: Infinity }, onEvent);
  }

  const store = {
    watch$,
    invalidate: (...targets: Target[]) => invalidate(textsOf(targets)),
    update: (target: Target, change: Change) => {
      checkFunction(change, 'update');
      for (const entry of entries.matching([textOf(target)])) entry.write(change);
    },
    invalidates: (...targets: Target[]) => {
      const texts = textsOf(targets);
      return whenAnswered(() => invalidate(texts));
    },
    optimistic: (target: Target, change: Change) => optimistic(textOf(target), checkFunction(change, 'optimistic')),
    follow$: (changes: Parameters<typeof follow$>[0], ...targets: Target[]) => {
      checkFunction(changes, 'follow$');
      return follow$(changes, textsOf(targets));
    },
  } as QueryStore;

  const close = (): void => {
    isClosed = true;
    entries.freeUnwatched();
  };

  return { store, reload: (key) => entries.byKey.get(key)?.invalidate(), close };
}
