export type Path = readonly (string | number)[];
type Container = Record<string | number, unknown>;

const isContainer = (value: unknown): value is Container => typeof value === 'object' && value !== null;

/** Reads and writes own properties alone, so that `__proto__` and `constructor` are plain keys. */
const get = (container: Container, key: string | number): unknown =>
  Object.hasOwn(container, key) ? container[key] : undefined;

const set = (container: Container, key: string | number, value: unknown): unknown =>
  Object.defineProperty(container, key, { value, writable: true, enumerable: true, configurable: true });

/** Changes to one value, which leave the original as it was. */
export interface Draft {
  /** The object or list at a path, ready to be written to, if the path leads to one. */
  readonly open: (path: Path) => Container | undefined;
  /** Merges objects by key and lists by index, into a container that came from `open`. */
  readonly merge: (target: Container, patch: object) => void;
}

/** Drafts the next version of what `root` holds. Each container that is touched is copied once; the rest is shared. */
export const draft = (root: object): Draft => {
  const copies = new Set<unknown>();

  const openChild = (parent: Container | undefined, key: string | number): Container | undefined => {
    const child = parent && get(parent, key);
    if (!parent || !isContainer(child)) return undefined;
    if (copies.has(child)) return child;
    const copy = (Array.isArray(child) ? child.slice() : { ...child }) as Container;
    copies.add(copy);
    set(parent, key, copy);
    return copy;
  };

  const merge: Draft['merge'] = (target, patch) => {
    for (const [key, value] of Object.entries(patch)) {
      const child = isContainer(value) && openChild(target, key);
      if (child) merge(child, value);
      else set(target, key, value);
    }
  };

  return { open: (path) => path.reduce(openChild, root as Container), merge };
};
