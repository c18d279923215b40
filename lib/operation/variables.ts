import type { RequestOptions } from './request.js';

/** By tag, not by class: a file may come from another realm, or from a polyfill. */
export const isFile = (value: unknown): value is Blob =>
  /^(Blob|File)$/.test((value as Partial<Record<symbol, string>> | undefined)?.[Symbol.toStringTag] ?? '');

/**
 * Finds each `File` or `Blob` in a request's variables, with its dotted paths. The variables come back with `null`
 * in place of each; they are the same object if there is none.
 */
export const extractFiles = ({ variables }: RequestOptions): [RequestOptions['variables'], Map<Blob, string[]>] => {
  const files = new Map<Blob, string[]>();
  const ancestors = new Set<unknown>();
  const visit = (value: unknown, path: string): unknown => {
    if (typeof value !== 'object' || !value) return value;
    if (isFile(value)) {
      files.set(value, [...(files.get(value) ?? []), path]);
      return null;
    }
    if ('toJSON' in value) return value;
    if (ancestors.has(value)) throw new TypeError(`The variables are circular at ${path}`);
    ancestors.add(value);
    // A FileList is the one list that is not an array.
    const source = ('item' in value && Symbol.iterator in value ? [...(value as FileList)] : value) as Record<
      string,
      unknown
    >;
    let copy: Record<string, unknown> | undefined;
    for (const key of Object.keys(source)) {
      const child = visit(source[key], `${path}.${key}`);
      if (child === source[key] || typeof child !== 'object') continue;
      copy ??= (Array.isArray(source) ? [...source] : { ...source }) as Record<string, unknown>;
      copy[key] = child;
    }
    ancestors.delete(value);
    return copy ?? source;
  };
  return [visit(variables, 'variables') as RequestOptions['variables'], files];
};

/** For a transport that cannot carry a file, which `JSON.stringify` would turn into `{}`. */
export const refuseFiles = (request: RequestOptions, transport: string): void => {
  for (const [path] of extractFiles(request)[1].values()) {
    throw new TypeError(`${transport} cannot carry the file at ${String(path)}; send it with httpTransport`);
  }
};
