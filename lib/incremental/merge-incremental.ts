import type { GraphQLFormattedError } from 'graphql';
import { defer, map, tap, type MonoTypeOperatorFunction } from 'rxjs';
import { TransportProtocolError } from '../errors/classes.js';
import { protocolError } from '../errors/old-failure.js';
import type { GraphQLResult } from '../operation/result.js';
import { draft, type Path } from './draft.js';

/** One patch. The 2022 format gives its `path`; the current one gives the `id` of a `pending` path. */
interface Entry extends GraphQLResult {
  readonly id?: string;
  readonly path?: Path;
  readonly subPath?: Path;
  readonly items?: readonly unknown[] | null;
}

interface Payload extends Entry {
  readonly pending?: readonly { id: string; path: Path }[];
  readonly incremental?: readonly Entry[];
  readonly completed?: readonly { id: string; errors?: readonly GraphQLFormattedError[] }[];
}

/** The snapshot that follows from a payload. `paths` holds the pending paths by id. */
const apply = (previous: GraphQLResult, payload: Payload, paths: Map<unknown, Path>): GraphQLResult => {
  const next = { ...previous, hasNext: !!payload.hasNext };
  const { open, merge } = draft(next);
  // An early draft of the format puts one entry at the top of the payload.
  const entries = payload.path ? [payload] : (payload.incremental ?? []);
  const completed = payload.completed ?? [];

  for (const { id, path } of payload.pending ?? []) paths.set(id, path);
  for (const entry of entries) {
    const { id, data, items, subPath = [] } = entry;
    // A failed fragment or list comes as null, and must not wipe out what has been delivered.
    if (!data && !items) continue;
    const base = id === undefined ? entry.path : paths.get(id);
    const path = ['data', ...(base ?? []), ...subPath];
    const index = items && id === undefined ? path.pop() : undefined;
    const target = base && open(path);
    const start = Array.isArray(target) && (index ?? target.length);
    if (!target || (items && !(typeof start === 'number' && start <= (target.length as number)))) {
      throw protocolError('A deferred patch has no place in the result', JSON.stringify(entry));
    }
    merge(target, data ?? Object.fromEntries((items ?? []).map((item, offset) => [(start as number) + offset, item])));
  }
  for (const { id } of completed) paths.delete(id);

  const sources: GraphQLResult[] = [...new Set([payload, ...entries, ...completed])];
  const errors = sources.flatMap((source) => source.errors ?? []);
  if (errors.length) next.errors = [...(next.errors ?? []), ...errors];
  for (const { extensions } of sources) if (extensions) next.extensions = { ...next.extensions, ...extensions };
  return next;
};

/**
 * Turns the payloads of `@defer` and `@stream` into snapshots of the whole result so far. Other results pass untouched.
 *
 * ```
 * --{a, hasNext}--{incremental: b}--|
 * --{a, hasNext}--{a b}-------------|
 * ```
 */
export const mergeIncremental = (): MonoTypeOperatorFunction<GraphQLResult> => (source) =>
  defer(() => {
    let snapshot: GraphQLResult | undefined;
    const paths = new Map<unknown, Path>();
    return source.pipe(
      map((payload: Payload) => {
        // Fresh `data` starts a new result: the next event of a subscription, or a retry further upstream.
        if (!payload.path && (payload.data || ('data' in payload && !snapshot?.hasNext))) {
          snapshot = undefined;
          paths.clear();
        }
        if (!snapshot?.hasNext && payload.hasNext === undefined && !payload.incremental) return payload;
        return (snapshot = apply(snapshot ?? { data: payload.data }, payload, paths));
      }),
      tap({
        complete: () => {
          if (snapshot?.hasNext) throw new TransportProtocolError('The result ended before its deferred parts came');
        },
      }),
    );
  });
