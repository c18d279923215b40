import { getNullableType, isInputObjectType, isListType, typeFromAST } from 'graphql';
import type { GraphQLSchema, GraphQLType, OperationDefinitionNode } from 'graphql';
import { isObject } from '../../operation/result.js';
import { reasonOf, type Converters } from './codecs.js';

type Variables = Record<string, unknown>;

/**
 * Makes the function that serialises an operation's variables. Whatever holds no converted scalar stays the same
 * object, and whatever the schema does not know is left for the server to judge.
 */
export function variablesSerializer(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  serializers: Converters,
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
    if (isListType(type)) {
      // GraphQL takes one item in place of a list of one.
      if (!Array.isArray(value)) return visit(value, type.ofType, path);
      return value.map((item, index) => visit(item, type.ofType, `${path}[${index}]`));
    }
    if (isInputObjectType(type)) {
      return isObject(value) ? visitFields(value, (key) => type.getFields()[key]?.type, `${path}.`) : value;
    }
    const serialize = serializers.get(type.name);
    if (!serialize) return value;
    try {
      const serialized = serialize(value);
      // JSON would leave the field out, and the operation would mean something else.
      if (serialized === undefined) throw new TypeError('serialize returned undefined');
      return serialized;
    } catch (cause) {
      throw new TypeError(`Cannot serialize ${path} as ${type.name}: ${reasonOf(cause)}`, { cause });
    }
  };

  return (variables) => visitFields(variables, (name) => types.get(name), '$');
}
