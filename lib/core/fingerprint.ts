import { isPlain } from './variables.js';

/** A value that cannot be seen into, such as a file or a `Map`. */
const incomparable = (kind: string): TypeError =>
  new TypeError(`The variables cannot be compared, since they hold a ${kind}; pass plain data, or give it a toJSON`);

/**
 * A text that is equal for equal values, in any order of keys. It throws for a value that cannot be compared.
 *
 * @param hasOnlyFields Whether an object with no `toJSON` is described by its fields.
 */
export function fingerprint(root: unknown, hasOnlyFields: (value: object) => boolean = isPlain): string {
  const describe = (value: unknown): string => {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'function' || typeof value === 'symbol') throw incomparable(typeof value);
    if (typeof value !== 'object' || !value) return `${typeof value} ${String(value)}`;
    if (Array.isArray(value)) return `[${value.map(describe).join()}]`;
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === 'function') return `${value.constructor.name}(${describe(toJSON.call(value))})`;
    if (!hasOnlyFields(value)) throw incomparable(value.constructor.name);
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    return `{${fields.map(describe).sort().join()}}`;
  };
  return describe(root);
}
