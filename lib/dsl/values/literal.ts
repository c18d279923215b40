// Writes JavaScript values as GraphQL literals, checking them against their types on the way.
import type { NameNode, ValueNode } from 'graphql';
import { astNode, nameNode } from '../ast.js';
import { isObject, showValue } from '../messages.js';
import type { InputDefinition, InputObjectType, SchemaView } from '../schema-view.js';
import { stateOf, type VariableState, type VariableUse } from '../state.js';
import { suggest } from '../suggest.js';
import { enumLiteral, scalarLiteral } from './leaf-literal.js';
import { inside, mistakeAt, pathOf, type Place } from './place.js';
import { isNonNull, itemOf, nonNull, nullable } from './type-reference.js';

interface Context extends Place {
  readonly schema: SchemaView;
  /** Receives the variables that are found. A default, which cannot hold any, has no such list. */
  readonly uses?: VariableUse[];
}

interface Member {
  readonly definition: InputDefinition;
  readonly value: unknown;
}

/** The members of an object that are not `undefined`, each with its definition. */
export function membersOf(
  object: unknown,
  definitions: readonly InputDefinition[],
  place: Place,
  role: string,
): Member[] {
  if (!isObject(object)) throw mistakeAt(place, `expected an object, not ${showValue(object)}`);
  const names = definitions.map(({ name }) => name);
  // `Object.keys` misses the getters of a class, so each known name is looked for too.
  const inherited = names.filter((name) => name in object && !(name in Object.prototype));
  return [...new Set([...Object.keys(object), ...inherited])].flatMap((key) => {
    const definition = definitions[names.indexOf(key)];
    if (!definition) throw mistakeAt(inside(place, key), `unknown ${role}. ${suggest(key, names)}`);
    const value = object[key];
    return value === undefined ? [] : [{ definition, value }];
  });
}

/** The first required argument or input field that is not among those given, as `name: Type`. */
export function firstMissing(
  definitions: readonly InputDefinition[],
  given: readonly { name: NameNode }[],
): string | undefined {
  const missing = definitions.find(
    ({ name, isRequired }) => isRequired && !given.some((each) => each.name.value === name),
  );
  return missing && `${missing.name}: ${missing.type}`;
}

function objectLiteral(object: unknown, type: InputObjectType, context: Context): ValueNode {
  const members = membersOf(object, type.fields, context, `field of ${type.name}`);
  if (type.isOneOf && members.length !== 1) {
    const names = type.fields.map(({ name }) => name).join(', ');
    throw mistakeAt(context, `${type.name} is @oneOf, and takes exactly one of: ${names}`);
  }
  const fields = members.map(({ definition, value }) => {
    // The one field of a @oneOf object cannot be null (GraphQL specification, "OneOf Input Objects").
    const field = type.isOneOf ? { ...definition, type: nonNull(definition.type), isRequired: true } : definition;
    return astNode('ObjectField', {
      name: nameNode(field.name),
      value: inputLiteral(value, field, inside(context, field.name)),
    });
  });
  const missing = firstMissing(type.fields, fields);
  if (missing) throw mistakeAt(context, `${type.name} requires the field "${missing}"`);
  return astNode('ObjectValue', { fields });
}

function listLiteral(value: unknown, itemType: string, context: Context): ValueNode {
  // A lone value stands for a list of one (GraphQL specification, "List", input coercion).
  if (!Array.isArray(value)) return literal(value, itemType, context);
  const values = Array.from(value, (item, index) => literal(item, itemType, inside(context, index)));
  return astNode('ListValue', { values });
}

function useVariable(
  variable: VariableState,
  type: string,
  context: Context,
  optionalInput?: InputDefinition,
): ValueNode {
  if (!context.uses) {
    throw mistakeAt(context, `a default must be constant, and cannot hold the variable $${variable.name}`);
  }
  context.uses.push({ variable, type, optionalInput, path: pathOf(context), defaultValue: variable.defaultValue });
  return astNode('Variable', { name: nameNode(variable.name) });
}

/** Writes the value of an argument or of an input field. */
export function inputLiteral(value: unknown, input: InputDefinition, context: Context): ValueNode {
  const state = stateOf(value);
  if (state?.tag === 'DslVariable' && !input.isRequired) return useVariable(state, input.type, context, input);
  return literal(value, input.type, context);
}

/** Writes a value as a literal of a type. Unlike graphql-js's `astFromValue`, it never drops or converts a part. */
export function literal(value: unknown, type: string, context: Context): ValueNode {
  const state = stateOf(value);
  if (state?.tag === 'DslVariable') return useVariable(state, type, context);
  if (state || value === undefined || (value === null && isNonNull(type))) {
    throw mistakeAt(context, `expected a value of type ${type}, not ${showValue(value)}`);
  }
  if (value === null) return astNode('NullValue', {});

  const itemType = itemOf(type);
  if (itemType) return listLiteral(value, itemType, context);

  const named = context.schema.inputType(nullable(type));
  switch (named.kind) {
    case 'object':
      return objectLiteral(value, named, context);
    case 'enum':
      return enumLiteral(value, named, context);
    case 'scalar':
      return scalarLiteral(value, named, context);
  }
}
