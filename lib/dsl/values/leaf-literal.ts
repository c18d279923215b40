// Writes the values of scalars and enums as literals.
import type { ValueNode } from 'graphql';
import { astNode, nameNode } from '../ast.js';
import { classOf, isName, isObject, showValue } from '../messages.js';
import type { EnumType, ScalarType } from '../schema-view.js';
import { stateOf } from '../state.js';
import { suggest } from '../suggest.js';
import { inside, mistakeAt, type Place } from './place.js';

const ADVICE = 'Pass the whole value as a variable.';

const LONE_SURROGATE = /\p{Cs}/u;

/** Applies an object's `toJSON`, as `JSON.stringify` would. */
function toJson(value: unknown, place: Place): unknown {
  if (typeof value !== 'object' || value === null) return value;
  // An invalid Date's `toJSON` gives null, which would hide the mistake.
  if (classOf(value) === 'Date' && Number.isNaN(Number(value))) throw mistakeAt(place, 'the Date is invalid');
  const { toJSON } = value as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

function jsonObjectLiteral(object: Record<string, unknown>, place: Place): ValueNode {
  const fields = Object.entries(object)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => {
      if (!isName(key)) {
        throw mistakeAt(place, `the key ${JSON.stringify(key)} cannot be written as a literal. ${ADVICE}`);
      }
      return astNode('ObjectField', { name: nameNode(key), value: jsonLiteral(member, inside(place, key)) });
    });
  return astNode('ObjectValue', { fields });
}

/** The literal for a value that no GraphQL type describes further: JSON, and big integers. */
function jsonLiteral(given: unknown, place: Place): ValueNode {
  if (stateOf(given)) {
    throw mistakeAt(place, `${showValue(given)} cannot stand inside a scalar, where it has no type. ${ADVICE}`);
  }
  const value = toJson(given, place);

  if (value === null) return astNode('NullValue', {});
  if (typeof value === 'boolean') return astNode('BooleanValue', { value });
  if (typeof value === 'string') {
    if (LONE_SURROGATE.test(value)) {
      throw mistakeAt(place, `GraphQL text cannot hold half of a surrogate pair. ${ADVICE}`);
    }
    return astNode('StringValue', { value, block: false });
  }
  if (typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value))) {
    const text = String(value);
    return astNode(/^-?\d+$/.test(text) ? 'IntValue' : 'FloatValue', { value: text });
  }
  if (Array.isArray(value)) {
    const values = Array.from(value, (item, index) => jsonLiteral(item, inside(place, index)));
    return astNode('ListValue', { values });
  }
  if (isObject(value)) return jsonObjectLiteral(value, place);

  const advice = typeof value === 'object' ? `. ${ADVICE}` : '';
  throw mistakeAt(place, `${showValue(value)} cannot be written as a literal${advice}`);
}

interface BuiltInScalar {
  readonly takes: string;
  readonly accepts: (value: unknown) => boolean;
}

const isInt32 = (value: unknown): boolean =>
  typeof value === 'number' && Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 31;

/** graphql-js would turn `'5'` into an Int and `1` into a Boolean; here, a value must be what its type says. */
const BUILT_IN: Readonly<Record<string, BuiltInScalar>> = {
  Int: { takes: 'a whole number from -2147483648 to 2147483647', accepts: isInt32 },
  Float: { takes: 'a finite number', accepts: (value) => Number.isFinite(value) },
  String: { takes: 'a string', accepts: (value) => typeof value === 'string' },
  Boolean: { takes: 'true or false', accepts: (value) => typeof value === 'boolean' },
  ID: {
    takes: 'a string or a safe integer',
    accepts: (value) => typeof value === 'string' || typeof value === 'bigint' || Number.isSafeInteger(value),
  },
};

export function scalarLiteral(value: unknown, { name, serialize }: ScalarType, place: Place): ValueNode {
  const builtIn = Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : undefined;
  if (builtIn) {
    if (!builtIn.accepts(value)) throw mistakeAt(place, `${name} takes ${builtIn.takes}, not ${showValue(value)}`);
    return jsonLiteral(value, place);
  }
  const serialized = serialize ? serialize(value) : value;
  if (serialized === undefined) throw mistakeAt(place, `the scalar ${name} rejects the value, ${showValue(value)}`);
  return jsonLiteral(serialized, place);
}

/** An enum takes a name or, failing that, an internal value. */
export function enumLiteral(value: unknown, type: EnumType, place: Place): ValueNode {
  const name = type.values.find((each) => each === value) ?? type.nameOf?.(value);
  if (name) return astNode('EnumValue', { value: name });
  const shown = isName(value) ? `"${value}"` : showValue(value);
  const advice = suggest(typeof value === 'string' ? value : '', type.values);
  throw mistakeAt(place, `${shown} is not a value of ${type.name}. ${advice}`);
}
