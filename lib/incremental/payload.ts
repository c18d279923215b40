// The payloads of `@defer` and `@stream` (graphql-over-http, "Incremental Delivery over HTTP"), in each of their formats.
import { isObject, type GraphQLResult } from '../core/result.js';
import type { Path } from './draft.js';

/** Deferred fields or streamed items. The 2022 format gives their `path`; the current one, the `id` of a `pending` path. */
export interface Patch extends GraphQLResult {
  readonly id?: string;
  readonly path?: Path;
  readonly subPath?: Path;
  readonly items?: readonly unknown[] | null;
}

/** An early draft of the format makes the payload itself a patch. */
export interface Payload extends Patch {
  readonly pending?: readonly Patch[];
  readonly incremental?: readonly Patch[];
  readonly completed?: readonly Patch[];
}

/** Whether a payload has the keys of incremental delivery. An ordinary result has none. */
export const isIncrementalPayload = ({ hasNext, incremental, completed }: Payload): boolean =>
  hasNext !== undefined || !!incremental || !!completed;

/** Whether a payload only adds to a result that another payload opens. */
export const isPatchPayload = ({ data, path, incremental, completed }: Payload): boolean =>
  !!path || (data === undefined && !!(incremental ?? completed));

/** Whether two values have the same fields at every depth, and null in the same places. A patch would differ in one. */
function haveSameFields(one: unknown, other: unknown): boolean {
  if (Array.isArray(one) && Array.isArray(other)) return haveSameFields(one[0], other[0]);
  if (!isObject(one) || !isObject(other)) return (one === null) === (other === null);
  const fields = Object.keys(one);
  return (
    fields.length === Object.keys(other).length &&
    fields.every((field) => field in other && haveSameFields(one[field], other[field]))
  );
}

/**
 * Whether a payload opens a query's result again, as happens when a transport retries by itself. Other `data` with no
 * `path` is a patch for the root, from a server that leaves out an empty path.
 */
export const isRestart = ({ data, path, pending }: Payload, firstData: unknown): boolean =>
  !!data && !path && isObject(firstData) && (!!pending || haveSameFields(firstData, data));
