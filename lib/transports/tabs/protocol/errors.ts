// `postMessage` keeps only the message of an error, and the class of a built-in one. Retry needs all its facts.
import { GraphQLResultError, TransportClosedError, TransportConnectionError } from '../../../errors/classes.js';
import { TransportError, TransportProtocolError, TransportServerError } from '../../../errors/classes.js';
import { TransportTimeoutError, UserChangedError } from '../../../errors/classes.js';
import { copyForTab } from './copy.js';

/** Subclasses come before their base. A class travels as its key, since a minifier changes its `name`. */
const CLASSES: Record<string, { readonly prototype: object } | undefined> = {
  TransportConnectionError,
  TransportTimeoutError,
  TransportServerError,
  TransportProtocolError,
  TransportClosedError,
  UserChangedError,
  TransportError,
  GraphQLResultError,
  TypeError,
  RangeError,
  SyntaxError,
  ReferenceError,
};

/** How far a chain of causes is followed. It may be a circle. */
const MAX_DEPTH = 8;

interface SentProperty {
  readonly key: string;
  readonly value: SentError;
  readonly enumerable: boolean;
}

/** Anything that was thrown, or one of its properties. */
export type SentError =
  | { readonly type: 'value'; readonly value: unknown }
  | { readonly type: 'headers'; readonly entries: [string, string][] }
  | { readonly type: 'instance'; readonly className?: string; readonly properties: SentProperty[] };

/** By tag too: the error may come from another realm. */
const isError = (value: unknown): value is Error =>
  value instanceof Error || ['[object Error]', '[object DOMException]'].includes(Object.prototype.toString.call(value));

const LEFT_OUT: SentError = { type: 'value', value: undefined };

/** An error of the app's own class arrives as the nearest class that both tabs know, with its name and properties. */
function packInstance(instance: object, depth: number): SentError {
  const className = Object.keys(CLASSES).find((name) =>
    Object.prototype.isPrototypeOf.call(CLASSES[name]?.prototype, instance),
  );
  // A `DOMException` inherits its name and message.
  const keys = new Set(['name', 'message', ...Object.getOwnPropertyNames(instance)]);
  const properties = [...keys]
    .filter((key) => key in instance)
    .map((key) => ({
      key,
      value: packError(Reflect.get(instance, key), depth + 1),
      enumerable: Object.prototype.propertyIsEnumerable.call(instance, key),
    }));
  return { type: 'instance', className, properties };
}

/** What cannot be passed on, such as a function, becomes `undefined`. */
export function packError(thrown: unknown, depth = 0): SentError {
  if (thrown instanceof Headers) return { type: 'headers', entries: [...thrown] };
  if (isError(thrown)) return depth < MAX_DEPTH ? packInstance(thrown, depth) : LEFT_OUT;
  try {
    return { type: 'value', value: copyForTab(thrown, 'error') };
  } catch {
    // Such as Angular's `HttpErrorResponse`, which is thrown but is no `Error`.
    const isThrownObject = depth === 0 && typeof thrown === 'object';
    return isThrownObject ? packInstance(thrown as object, depth) : LEFT_OUT;
  }
}

export function unpackError(sent: SentError): unknown {
  if (sent.type === 'value') return sent.value;
  if (sent.type === 'headers') return new Headers(sent.entries);

  const { prototype } = CLASSES[sent.className ?? ''] ?? Error;
  const error = Object.setPrototypeOf(new Error(), prototype) as Error;
  for (const { key, value, enumerable } of sent.properties) {
    Object.defineProperty(error, key, { value: unpackError(value), enumerable, writable: true, configurable: true });
  }
  return error;
}
