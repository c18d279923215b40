// Copies a request's variables, takes their files out, and refuses the values that JSON would change in silence.
import type { JsonCodec } from './options.js';
import type { RequestOptions } from './request.js';
import { isObject } from './result.js';

type Fields = Record<string, unknown>;

/** By tag, not by class: a value may come from another realm, or from a polyfill. */
const tagOf = (value: unknown): unknown =>
  (value as Partial<Record<symbol, unknown>> | undefined)?.[Symbol.toStringTag];

/** happy-dom's files have no tag. */
export const isFile = (value: unknown): value is Blob =>
  tagOf(value) === 'Blob' || tagOf(value) === 'File' || (typeof Blob === 'function' && value instanceof Blob);

/** The one list in a browser that is not an array. */
const isFileList = (value: object): value is FileList => 'item' in value && Symbol.iterator in value;

const isDate = (value: object): value is Date => Object.prototype.toString.call(value) === '[object Date]';

/** By the length of the prototype chain, not by `Object.prototype` itself: the object may come from another realm. */
export const isPlain = (value: object): boolean =>
  !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);

/** Whether an object is plain, or of a class with no methods. Any other may have private state, which a copy would lack. */
export function isOnlyFields(value: object): boolean {
  if (isPlain(value)) return true;
  const prototype = Object.getPrototypeOf(value) as object;
  return Reflect.ownKeys(prototype).every((key) => key === 'constructor') && isOnlyFields(prototype);
}

/** A deep copy of lists, dates and objects that are only fields. Files and all other objects stay as they are. */
export function snapshot<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== 'object' || !value) return value;
  if (copies.has(value)) return copies.get(value) as T;
  if (isDate(value) && value.constructor.name === 'Date') return new Date(value) as T;

  // A file input empties its `FileList` when it is reset.
  const isList = Array.isArray(value) || isFileList(value);
  if (!isList && ('toJSON' in value || !isOnlyFields(value))) return value;
  const prototype = Object.getPrototypeOf(value) as object | null;
  const copy = (isList ? [...(value as unknown[])] : Object.setPrototypeOf({ ...value }, prototype)) as Fields;
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = snapshot(copy[key], copies);
  return copy as T;
}

/** What a value is, if JSON would write it as `null`, which would clear a field. */
function nullishKindOf(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : `number ${value}`;
  return isObject(value) && isDate(value) && Number.isNaN(value.getTime()) ? 'invalid Date' : undefined;
}

/** What a value is, if JSON cannot hold it. */
export function unsendableKindOf(value: object): string | undefined {
  const { pipe, getReader } = value as Fields;
  if (typeof pipe === 'function' || typeof getReader === 'function' || Symbol.asyncIterator in value) return 'stream';
  return ['Map', 'Set', 'Promise'].find((kind) => kind === tagOf(value));
}

/** What takes the place of the file with this index. */
type StandIn = (index: number) => unknown;

interface Extracted {
  /** With a stand-in, by default `null`, in place of each file. The same object as was given, if there is none. */
  readonly variables: RequestOptions['variables'];
  /** Each `File` or `Blob`, with its dotted paths. */
  readonly files: Map<Blob, string[]>;
}

/** Copies only what leads to a file. `inspect` sees every other value, with its path, and says whether to look into it. */
function extract(
  { variables }: RequestOptions,
  inspect: (value: unknown, path: string) => value is object,
  standIn: StandIn = () => null,
): Extracted {
  const files = new Map<Blob, string[]>();
  const ancestors = new Set<unknown>();

  const visit = (value: unknown, path: string): unknown => {
    if (isFile(value)) {
      files.set(value, [...(files.get(value) ?? []), path]);
      return standIn([...files.keys()].indexOf(value));
    }
    if (!inspect(value, path)) return value;
    if (ancestors.has(value)) throw new TypeError(`The variables are circular at ${path}`);

    ancestors.add(value);
    const source = (isFileList(value) ? [...value] : value) as Fields;
    let copy: Fields | undefined;
    for (const key of Object.keys(source)) {
      const child = source[key];
      const visited = visit(child, `${path}.${key}`);
      if (Object.is(visited, child)) continue;
      copy ??= (Array.isArray(source) ? [...source] : { ...source }) as Fields;
      copy[key] = visited;
    }
    ancestors.delete(value);
    return copy ?? source;
  };

  return { variables: visit(variables, 'variables') as RequestOptions['variables'], files };
}

/** Whether JSON writes a value field by field. */
const hasFields = (value: unknown): value is object => typeof value === 'object' && !!value && !('toJSON' in value);

export const hasFiles = (request: RequestOptions): boolean =>
  extract(request, (value): value is object => hasFields(value) && !unsendableKindOf(value)).files.size > 0;

/** Takes the files out of a request's variables. It refuses what JSON cannot hold, unless a custom `json` can. */
export function extractFiles(request: RequestOptions, json: JsonCodec = JSON, standIn?: StandIn): Extracted {
  const inspect = (value: unknown, path: string): value is object => {
    const nullish = nullishKindOf(value);
    if (nullish && json.stringify(value) === 'null') {
      throw new TypeError(`JSON cannot hold the ${nullish} at ${path}, and would send null`);
    }
    if (!hasFields(value)) return false;
    const kind = unsendableKindOf(value);
    if (!kind || json !== JSON) return !kind;
    const remedy = kind === 'stream' ? 'a Blob or File' : 'plain data';
    throw new TypeError(`JSON cannot hold the ${kind} at ${path}; pass ${remedy}`);
  };
  return extract(request, inspect, standIn);
}

/** Refuses variables that a transport without uploads cannot carry. `transport` is its name in the message. */
export function checkVariables(request: RequestOptions, transport: string, json?: JsonCodec): void {
  const [paths] = extractFiles(request, json).files.values();
  if (paths) {
    throw new TypeError(`${transport} cannot carry the file at ${String(paths[0])}; send it with httpTransport`);
  }
}
