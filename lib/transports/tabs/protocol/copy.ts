// `postMessage` throws for a function or a proxy, such as Vue's reactive objects. Worse, it turns an instance of a class
// into a bare object in silence, so that a decimal would arrive as its internals.
import { isPlain } from '../../../core/variables.js';

/** The clone of a `Date`, a `Map` or the like. Nothing, if the clone would be of another class. */
function cloneWithClass(value: object): object | undefined {
  try {
    const clone = structuredClone(value);
    return clone.constructor.name === value.constructor.name ? clone : undefined;
  } catch {
    return undefined;
  }
}

function refuse(kind: string, path: string): never {
  throw new TypeError(`acrossTabs cannot pass the ${kind} at ${path} to another tab; make it in middleware instead`);
}

function copy(value: unknown, path: string): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') return refuse(typeof value, path);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item, index) => copy(item, `${path}.${index}`));
  if (!isPlain(value)) return cloneWithClass(value) ?? refuse(value.constructor.name, path);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field, `${path}.${key}`)]));
}

/** A copy that `postMessage` delivers unchanged. Throws if there is none; `name` is the value's name in that error. */
export const copyForTab = <T>(value: T, name: string): T => copy(value, name) as T;
