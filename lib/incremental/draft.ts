// Changes to a JSON value that leave its earlier versions as they were. Each object or list that is written to is copied
// once for each version, and the rest is shared.

export type Path = readonly (string | number)[];
export type Container = Record<string | number, unknown>;

export const isContainer = (value: unknown): value is Container => typeof value === 'object' && value !== null;

/** Own properties alone count, so that `__proto__` and `constructor` are plain keys. */
const get = (container: Container, key: string | number): unknown =>
  Object.hasOwn(container, key) ? container[key] : undefined;

function set(container: Container, key: string | number, value: unknown): void {
  if (key !== '__proto__') container[key] = value;
  else Object.defineProperty(container, key, { value, writable: true, enumerable: true, configurable: true });
}

export interface Draft {
  /** The value at a path: `null` if the path meets a null on its way, and `undefined` if it leads nowhere. */
  readonly read: (path: Path) => unknown;
  /** The object or list that is known to be at a path, ready to be written to. */
  readonly open: (path: Path) => Container;
  /** Writes to a container that came from `open`. Objects merge by key and lists by index. */
  readonly merge: (target: Container, key: string | number, value: unknown) => void;
  /** The current version. Later changes go into the next. */
  readonly publish: () => object;
  /** The length of the longest list that has been copied or written to. */
  readonly longestList: () => number;
}

export function createDraft(): Draft {
  const holder: Container = { root: {} };
  /** The containers that belong to the unpublished version alone. */
  const copies = new Set<unknown>();
  let longestList = 0;

  function openChild(parent: Container, key: string | number): Container {
    const child = get(parent, key) as Container;
    if (Array.isArray(child)) longestList = Math.max(longestList, child.length);
    if (copies.has(child)) return child;
    const copy = (Array.isArray(child) ? child.slice() : { ...child }) as Container;
    copies.add(copy);
    set(parent, key, copy);
    return copy;
  }

  function merge(target: Container, key: string | number, value: unknown): void {
    const present = get(target, key);
    // In the 2022 format, a null that bubbles up inside a fragment is sent over data that has been delivered.
    if (value === null && present !== undefined) return;
    if (isContainer(present) && isContainer(value) && Array.isArray(present) === Array.isArray(value)) {
      const child = openChild(target, key);
      for (const [childKey, childValue] of Object.entries(value)) merge(child, childKey, childValue);
    } else {
      set(target, key, value);
    }
  }

  const readChild = (parent: unknown, key: string | number): unknown => {
    if (parent === null) return null;
    return isContainer(parent) ? get(parent, key) : undefined;
  };

  return {
    read: (path) => path.reduce(readChild, holder.root),
    open: (path) => path.reduce(openChild, openChild(holder, 'root')),
    merge,
    publish: () => {
      copies.clear();
      return holder.root as object;
    },
    longestList: () => longestList,
  };
}
