import {
  GraphQLNonNull,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isRequiredArgument,
  Kind,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type NameNode,
  type ObjectFieldNode,
  type ValueNode,
} from 'graphql';
import { nameNode } from './ast.js';
import { enumLiteral, scalarLiteral } from './leaf-literal.js';
import { classOf, describe, mistake } from './messages.js';
import { inside, pathOf, type Place } from './place.js';
import { stateOf, type VariableUse } from './state.js';
import { suggest } from './suggest.js';

type Definition = GraphQLArgument | GraphQLInputField;

/** A place, and the list that the variables found there are added to. A default has no such list. */
interface Context extends Place {
  readonly uses?: VariableUse[];
}

/** The members of an object that are not `undefined`, each with its definition. */
function membersOf(
  value: unknown,
  definitions: readonly Definition[],
  place: Place,
  role: string,
): [Definition, unknown][] {
  if (classOf(value) !== 'Object') throw mistake(pathOf(place), `expected an object, not ${describe(value)}`);
  const object = value as Record<string, unknown>;
  const names = definitions.map(({ name }) => name);
  // The getters of a class are not among its keys.
  const inherited = names.filter((name) => name in object && !(name in Object.prototype));
  return [...new Set([...Object.keys(object), ...inherited])].flatMap((key) => {
    const definition = definitions[names.indexOf(key)];
    if (!definition) throw mistake(pathOf(inside(place, key)), `unknown ${role}. ${suggest(key, names)}`);
    return object[key] === undefined ? [] : [[definition, object[key]]];
  });
}

/** The first required argument or input field that is not among those given. */
export const firstMissing = (
  definitions: readonly Definition[],
  given: readonly { name: NameNode }[],
): string | undefined => {
  const missing = definitions.find(
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-assertion -- graphql 17 tells the two apart.
    (each) => isRequiredArgument(each as GraphQLArgument) && !given.some(({ name }) => name.value === each.name),
  );
  return missing && `${missing.name}: ${String(missing.type)}`;
};

/** The names and literals of some arguments. */
export const argumentLiterals = (
  value: unknown,
  definitions: readonly GraphQLArgument[],
  context: Context,
): { name: NameNode; value: ValueNode }[] =>
  membersOf(value, definitions, context, 'argument').map(([{ name, type }, member]) => ({
    name: nameNode(name),
    value: literal(member, type, inside(context, name)),
  }));

function objectLiteral(value: unknown, type: GraphQLInputObjectType, context: Context): ValueNode {
  const definitions = Object.values(type.getFields());
  const members = membersOf(value, definitions, context, `field of ${type.name}`);
  if (type.isOneOf && members.length !== 1) {
    const names = definitions.map(({ name }) => name).join(', ');
    throw mistake(pathOf(context), `${type.name} is @oneOf, and takes exactly one of: ${names}`);
  }
  const fields = members.map(([field, member]): ObjectFieldNode => ({
    kind: Kind.OBJECT_FIELD,
    name: nameNode(field.name),
    value: literal(
      member,
      type.isOneOf && !isNonNullType(field.type) ? new GraphQLNonNull(field.type) : field.type,
      inside(context, field.name),
    ),
  }));
  const missing = firstMissing(definitions, fields);
  if (missing) throw mistake(pathOf(context), `${type.name} requires the field "${missing}"`);
  return { kind: Kind.OBJECT, fields };
}

/** Writes a value as a literal of a type. Unlike graphql-js's `astFromValue`, it never drops or converts a part. */
export function literal(value: unknown, type: GraphQLInputType, context: Context): ValueNode {
  const state = stateOf(value);
  const refuse = (problem: string): TypeError => mistake(pathOf(context), problem);
  if (state?.tag === 'DslVariable') {
    if (!context.uses) throw refuse(`a default must be constant, and cannot hold the variable $${state.name}`);
    context.uses.push({ variable: state, type, path: pathOf(context), defaultValue: state.defaultValue });
    return { kind: Kind.VARIABLE, name: nameNode(state.name) };
  }
  if (state || value === undefined || (value === null && isNonNullType(type))) {
    throw refuse(`expected a value of type ${String(type)}, not ${describe(value)}`);
  }
  if (value === null) return { kind: Kind.NULL };

  const nullable = isNonNullType(type) ? type.ofType : type;
  if (isListType(nullable)) {
    // GraphQL takes a lone value for a list of one.
    if (!Array.isArray(value)) return literal(value, nullable.ofType, context);
    const values = Array.from(value, (item, index) => literal(item, nullable.ofType, inside(context, index)));
    return { kind: Kind.LIST, values };
  }
  if (isInputObjectType(nullable)) return objectLiteral(value, nullable, context);
  return isEnumType(nullable) ? enumLiteral(value, nullable, context) : scalarLiteral(value, nullable, context);
}
