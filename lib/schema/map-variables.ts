import { getNullableType, isInputObjectType, isListType, typeFromAST } from 'graphql';
import type { GraphQLInputObjectType, GraphQLSchema, GraphQLType, OperationDefinitionNode } from 'graphql';
import { isObject } from '../core/result.js';
import { unsendableKindOf } from '../core/variables.js';

type Variables = Record<string, unknown>;

/**
 * Gives what stands in place of a value. That is a scalar or an enum value, or else a Map, Set or stream that was given
 * for a list or an input object.
 */
export type Convert = (value: unknown, type: GraphQLType, path: string) => unknown;

/** Gives what stands in place of an input object, once its fields are converted. */
export type ConvertObject = (object: Variables, type: GraphQLInputObjectType) => Variables;

/**
 * Makes a function that goes through an operation's variables by their declared types. A list or an object in which
 * nothing is converted stays the same one, and whatever the schema does not know is left for the server to check.
 */
export function mapVariables(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  convert: Convert,
  convertObject: ConvertObject = (object) => object,
): (variables: Variables) => Variables {
  const types = new Map(
    operation.variableDefinitions?.map(({ variable, type }) => [variable.name.value, typeFromAST(schema, type)]),
  );

  const visitFields = (
    object: Variables,
    typeOf: (key: string) => GraphQLType | undefined,
    path: string,
  ): Variables => {
    const entries = Object.entries(object).map(([key, value]) => [key, visit(value, typeOf(key), path + key)] as const);
    return entries.every(([key, value]) => Object.is(value, object[key])) ? object : Object.fromEntries(entries);
  };

  const visit = (value: unknown, declared: GraphQLType | undefined, path: string): unknown => {
    if (value == null || !declared) return value;
    const type = getNullableType(declared);
    if (isObject(value) && unsendableKindOf(value)) return convert(value, type, path);
    if (isListType(type)) {
      // GraphQL takes one item in place of a list of one.
      if (!Array.isArray(value)) return visit(value, type.ofType, path);
      const items = value.map((item, index) => visit(item, type.ofType, `${path}[${index}]`));
      return items.every((item, index) => Object.is(item, value[index])) ? value : items;
    }
    if (isInputObjectType(type)) {
      if (!isObject(value)) return value;
      const object = visitFields(value, (key) => type.getFields()[key]?.type, `${path}.`);
      return convertObject(object, type);
    }
    return convert(value, type, path);
  };

  return (variables) => visitFields(variables, (name) => types.get(name), '$');
}
