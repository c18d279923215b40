import { Kind, type GraphQLEnumType, type GraphQLScalarType, type ValueNode } from 'graphql';
import { nameNode } from './ast.js';
import { classOf, describe, isName, mistake } from './messages.js';
import { inside, pathOf, type Place } from './place.js';
import { stateOf } from './state.js';
import { suggest } from './suggest.js';

const ADVICE = 'Pass the whole value as a variable.';

/** The literal for a value that no GraphQL type describes further: JSON, and big integers. */
function jsonLiteral(given: unknown, place: Place): ValueNode {
  const refuse = (problem: string): TypeError => mistake(pathOf(place), problem);
  if (stateOf(given)) throw refuse(`${describe(given)} cannot stand inside a scalar, where it has no type. ${ADVICE}`);
  if (classOf(given) === 'Date' && Number.isNaN(Number(given))) throw refuse('the Date is invalid');
  const { toJSON } = Object(given) as { toJSON?: unknown };
  const value: unknown = typeof given === 'object' && typeof toJSON === 'function' ? toJSON.call(given) : given;

  if (value === null) return { kind: Kind.NULL };
  if (typeof value === 'boolean') return { kind: Kind.BOOLEAN, value };
  if (typeof value === 'string') {
    if (/\p{Cs}/u.test(value)) throw refuse(`GraphQL text cannot hold half of a surrogate pair. ${ADVICE}`);
    return { kind: Kind.STRING, value, block: false };
  }
  if (typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value))) {
    const text = String(value);
    return /^-?\d+$/.test(text) ? { kind: Kind.INT, value: text } : { kind: Kind.FLOAT, value: text };
  }
  if (Array.isArray(value)) {
    return { kind: Kind.LIST, values: Array.from(value, (item, index) => jsonLiteral(item, inside(place, index))) };
  }
  if (classOf(value) !== 'Object') {
    throw refuse(`${describe(value)} cannot be written as a literal${typeof value === 'object' ? `. ${ADVICE}` : ''}`);
  }
  return {
    kind: Kind.OBJECT,
    fields: Object.entries(value as object)
      .filter(([, member]) => member !== undefined)
      .map(([key, member]) => {
        if (!isName(key)) throw refuse(`the key ${JSON.stringify(key)} cannot be written as a literal. ${ADVICE}`);
        return { kind: Kind.OBJECT_FIELD, name: nameNode(key), value: jsonLiteral(member, inside(place, key)) };
      }),
  };
}

/** graphql-js would turn `'5'` into an Int and `1` into a Boolean; here, a value must be what its type says. */
const BUILT_IN: Readonly<Record<string, [takes: string, accepts: (value: unknown) => boolean]>> = {
  Int: ['a whole number from -2147483648 to 2147483647', (value) => typeof value === 'number' && (value | 0) === value],
  Float: ['a finite number', Number.isFinite],
  String: ['a string', (value) => typeof value === 'string'],
  Boolean: ['true or false', (value) => typeof value === 'boolean'],
  ID: [
    'a string or a safe integer',
    (value) => typeof value === 'string' || typeof value === 'bigint' || Number.isSafeInteger(value),
  ],
};

/** A scalar defined in code takes its internal value, or failing that, one that is already serialised. */
function serialized(value: unknown, type: GraphQLScalarType, place: Place): unknown {
  for (const attempt of [() => type.serialize(value), () => (type.parseValue(value) === undefined ? null : value)]) {
    try {
      const result = attempt();
      if (result != null) return result;
    } catch {
      // The scalar's own message is not passed on, as it usually quotes the value.
    }
  }
  throw mistake(pathOf(place), `the scalar ${type.name} rejects the value, ${describe(value)}`);
}

export function scalarLiteral(value: unknown, type: GraphQLScalarType, place: Place): ValueNode {
  const builtIn = Object.hasOwn(BUILT_IN, type.name) ? BUILT_IN[type.name] : undefined;
  if (!builtIn) return jsonLiteral(serialized(value, type, place), place);
  const [takes, accepts] = builtIn;
  if (!accepts(value)) throw mistake(pathOf(place), `${type.name} takes ${takes}, not ${describe(value)}`);
  return jsonLiteral(value, place);
}

/** An enum takes a name or, failing that, an internal value. */
export function enumLiteral(value: unknown, type: GraphQLEnumType, place: Place): ValueNode {
  const values = type.getValues();
  const match = values.find((each) => each.name === value) ?? values.find((each) => each.value === value);
  if (match) return { kind: Kind.ENUM, value: match.name };
  const text = typeof value === 'string' ? value : '';
  const names = values.map((each) => each.name);
  throw mistake(
    pathOf(place),
    `${isName(text) ? `"${text}"` : describe(value)} is not a value of ${type.name}. ${suggest(text, names)}`,
  );
}
