// Puts one result together from its payloads. gqlgen runs deferred fragments independently, so a patch may come before
// the data that it belongs in. Such a patch waits until that data is there.
import type { GraphQLFormattedError } from 'graphql';
import { isObject, toErrors, type GraphQLResult } from '../core/result.js';
import { createDraft, isContainer, type Path } from './draft.js';
import type { Patch, Payload } from './payload.js';

export interface Assembly {
  /** Takes a payload in, and tells whether it changed the data, the errors or the extensions. */
  readonly add: (payload: Payload) => boolean;
  readonly snapshot: () => GraphQLResult;
  /** The `data` of the payload that opened the result; `undefined` until that has come. */
  readonly firstData: () => unknown;
  /** The path, or else the id, of a patch that is still waiting, though no null or failed fragment explains why. */
  readonly strayPatch: () => string | undefined;
  readonly longestList: () => number;
}

/** Where a patch goes: into the object or list at `path`, and in a list at `index`, or else at its end. */
interface Place {
  readonly path: Path;
  readonly index?: number;
}

// Paths and ids as keys of a map. A GraphQL name holds neither a dot nor a space.
const pathKey = (path: Path): string => path.join('.');
const idKey = (id: unknown): string => `id ${String(id)}`;

const objectsIn = (list: unknown): Patch[] => [list].flat().filter(isObject);

export function createAssembly(): Assembly {
  const draft = createDraft();
  const pendingPaths = new Map<unknown, Path | undefined>();
  /** The patches that came early, by the key of the path or id that each is waiting for. */
  const waiting = new Map<string, Patch[]>();
  /** The patches to try next. */
  const ready: Patch[] = [];
  /** The keys of the paths at which a fragment or a stream has failed. */
  const failures = new Set<string>();
  const errors: GraphQLFormattedError[] = [];
  let extensions: GraphQLResult['extensions'];
  let firstData: unknown;
  let hasChanged = false;

  function placeOf({ id, path, subPath, items }: Patch): Place | undefined {
    // gqlgen leaves out the path of a patch for the root.
    const base = id == null ? (path ?? []) : pendingPaths.get(id);
    if (!base) return undefined;
    const whole = (['data'] as Path).concat(base, subPath ?? []);
    const last = whole.at(-1);
    const hasIndex = items !== undefined && id == null && typeof last === 'number';
    return hasIndex ? { path: whole.slice(0, -1), index: last } : { path: whole };
  }

  function waitFor(key: string, patch: Patch): void {
    const others = waiting.get(key);
    if (others) others.push(patch);
    else waiting.set(key, [patch]);
  }

  function release(key: string): void {
    for (const patch of waiting.get(key) ?? []) ready.push(patch);
    waiting.delete(key);
  }

  /** Releases the patches that wait for a value, or for anything inside it. */
  function releaseWithin(path: Path, value: unknown): void {
    release(pathKey(path));
    if (!isContainer(value)) return;
    for (const [key, child] of Object.entries(value)) releaseWithin([...path, key], child);
  }

  function write(path: Path, key: string | number, value: unknown): void {
    draft.merge(draft.open(path), key, value);
    hasChanged = true;
    if (waiting.size > 0) releaseWithin([...path, key], value);
  }

  function applyOrWait(patch: Patch): void {
    const place = placeOf(patch);
    if (!place) {
      waitFor(idKey(patch.id), patch);
      return;
    }
    const { path, index } = place;
    const { data, items } = patch;
    const target = draft.read(path);
    if (Array.isArray(items) && Array.isArray(target) && (!index || index - 1 in target)) {
      const start = index ?? target.length;
      items.forEach((item, offset) => write(path, start + offset, item));
    } else if (isObject(data) && isObject(target)) {
      for (const [field, value] of Object.entries(data)) write(path, field, value);
    } else {
      // Items wait for the one before them.
      waitFor(pathKey(index ? [...path, index - 1] : path), patch);
    }
  }

  function applyReady(): void {
    // The list grows during the loop, as patches release others.
    for (const patch of ready) applyOrWait(patch);
    ready.length = 0;
  }

  function noteFailure(patch: Patch): void {
    const place = placeOf(patch);
    if (place && patch.errors) failures.add(pathKey(place.path));
  }

  function gatherErrorsAndExtensions(source: GraphQLResult): void {
    const newErrors = toErrors(source.errors);
    for (const error of newErrors) errors.push(error);
    if (source.extensions) extensions = { ...extensions, ...source.extensions };
    hasChanged ||= newErrors.length > 0 || !!source.extensions;
  }

  /**
   * An early draft, which PostGraphile 5 follows, sends a streamed item as `data` with its index at the end of `path`.
   * That differs from an item's deferred fields only in that the list does not have the item yet.
   */
  function earlyDraftPatch(payload: Payload): Patch {
    const { path = [], data, ...rest } = payload;
    const index = path.at(-1);
    const list = draft.read(['data', ...path.slice(0, -1)]);
    const isItem = data !== undefined && typeof index === 'number' && Array.isArray(list) && !(index in list);
    return isItem ? { ...rest, path, items: [data] } : payload;
  }

  function add(payload: Payload): boolean {
    hasChanged = false;
    if (!payload.path) gatherErrorsAndExtensions(payload);
    if (!payload.path && payload.data !== undefined) {
      firstData ??= payload.data;
      write([], 'data', payload.data);
    }
    for (const { id, path } of objectsIn(payload.pending)) {
      // An id stays known after it has completed, in case a patch for it comes late.
      pendingPaths.set(id, path ?? []);
      release(idKey(id));
    }
    applyReady();
    for (const patch of objectsIn(payload.path ? earlyDraftPatch(payload) : payload.incremental)) {
      gatherErrorsAndExtensions(patch);
      // A failed fragment or stream comes as null, with errors.
      if (patch.data || patch.items) ready.push(patch);
      else noteFailure(patch);
      applyReady();
    }
    for (const completion of objectsIn(payload.completed)) {
      gatherErrorsAndExtensions(completion);
      noteFailure(completion);
    }
    return hasChanged;
  }

  const isExplained = (path: Path): boolean =>
    draft.read(path) === null || path.some((_, depth) => failures.has(pathKey(path.slice(0, depth + 1))));

  function strayPatch(): string | undefined {
    for (const patch of [...waiting.values()].flat()) {
      const place = placeOf(patch);
      if (!place) return idKey(patch.id);
      if (!isExplained(place.path)) return pathKey(place.path);
    }
    return undefined;
  }

  return {
    add,
    snapshot: () => ({
      ...draft.publish(),
      ...(errors.length > 0 && { errors: [...errors] }),
      ...(extensions && { extensions }),
    }),
    firstData: () => firstData,
    strayPatch,
    longestList: draft.longestList,
  };
}
