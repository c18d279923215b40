// Looks through a request's variables for what JSON would turn into `{}`, or into an object's internals, in silence.
import type { JsonCodec } from './options.js';
import type { RequestOptions } from './request.js';

/** By tag, not by class: a value may come from another realm, or from a polyfill. */
const tagOf = (value: unknown): unknown =>
  (value as Partial<Record<symbol, unknown>> | undefined)?.[Symbol.toStringTag];

export const isFile = (value: unknown): value is Blob => tagOf(value) === 'Blob' || tagOf(value) === 'File';

/** The one list in a browser that is not an array. */
const isFileList = (value: object): value is FileList => 'item' in value && Symbol.iterator in value;

/** What a value is, if JSON cannot hold it. */
export function unsendableKindOf(value: object): string | undefined {
  const { pipe, getReader } = value as Record<string, unknown>;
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

/** Copies only what leads to a file. `inspect` sees every other object, with its path, and may say to leave it closed. */
function extract(
  { variables }: RequestOptions,
  inspect: (value: object, path: string) => boolean,
  standIn: StandIn = () => null,
): Extracted {
  const files = new Map<Blob, string[]>();
  const ancestors = new Set<unknown>();

  const visit = (value: unknown, path: string): unknown => {
    if (typeof value !== 'object' || !value) return value;
    if (isFile(value)) {
      files.set(value, [...(files.get(value) ?? []), path]);
      return standIn([...files.keys()].indexOf(value));
    }
    if ('toJSON' in value || !inspect(value, path)) return value;
    if (ancestors.has(value)) throw new TypeError(`The variables are circular at ${path}`);

    ancestors.add(value);
    const source = (isFileList(value) ? [...value] : value) as Record<string, unknown>;
    let copy: Record<string, unknown> | undefined;
    for (const key of Object.keys(source)) {
      const child = source[key];
      const visited = visit(child, `${path}.${key}`);
      if (Object.is(visited, child)) continue;
      copy ??= (Array.isArray(source) ? [...source] : { ...source }) as Record<string, unknown>;
      copy[key] = visited;
    }
    ancestors.delete(value);
    return copy ?? source;
  };

  return { variables: visit(variables, 'variables') as RequestOptions['variables'], files };
}

export const hasFiles = (request: RequestOptions): boolean =>
  extract(request, (value) => !unsendableKindOf(value)).files.size > 0;

/** Takes the files out of a request's variables. It refuses what JSON cannot hold, unless a custom `json` may know better. */
export function extractFiles(request: RequestOptions, json: JsonCodec = JSON, standIn?: StandIn): Extracted {
  const inspect = (value: object, path: string): boolean => {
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
  if (paths)
    throw new TypeError(`${transport} cannot carry the file at ${String(paths[0])}; send it with httpTransport`);
}
