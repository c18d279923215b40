// The view of a `GraphQLSchema`. It has every check, and brings a good part of graphql-js with it.
import {
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isRequiredArgument,
  isScalarType,
  isSchema,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLScalarType,
  type GraphQLSchema,
} from 'graphql';
import { wholeSchemaChecks } from '../checks/whole-schema.js';
import { mistake, showValue } from '../messages.js';
import { createDs } from '../nodes/ds.js';
import type { FieldDefinition, InputDefinition, InputType, SchemaView } from '../schema-view.js';
import type { DslSchema, TypedSchema } from '../types/ds.js';
import type { SchemaTypes } from '../types/schema.js';
import { executableDirectives, executableLocations } from './directives.js';

const inputDefinition = (input: GraphQLArgument | GraphQLInputField): InputDefinition => ({
  name: input.name,
  type: String(input.type),
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-assertion -- graphql 17 tells the two apart.
  isRequired: isRequiredArgument(input as GraphQLArgument),
});

/** A scalar's own error is not passed on, as it usually quotes the value, which may be a secret. */
function unlessRejected(convert: () => unknown): unknown {
  try {
    return convert() ?? undefined;
  } catch {
    return undefined;
  }
}

/** A scalar defined in code takes its internal value or, failing that, one that is already serialised. */
function serialize(type: GraphQLScalarType, value: unknown): unknown {
  return (
    unlessRejected(() => type.serialize(value)) ??
    unlessRejected(() => (type.parseValue(value) === undefined ? undefined : value))
  );
}

function inputTypeOf(schema: GraphQLSchema, name: string): InputType {
  const type = schema.getType(name);
  if (isInputObjectType(type)) {
    const fields = Object.values(type.getFields()).map(inputDefinition);
    return { kind: 'object', name, fields, isOneOf: type.isOneOf };
  }
  if (isEnumType(type)) {
    const values = type.getValues();
    return {
      kind: 'enum',
      name,
      values: values.map((each) => each.name),
      nameOf: (internal) => values.find((each) => each.value === internal)?.name,
    };
  }
  return { kind: 'scalar', name, serialize: isScalarType(type) ? (value) => serialize(type, value) : undefined };
}

export function viewOfSchema(schema: GraphQLSchema): SchemaView {
  function field(owner: string, name: string): FieldDefinition | undefined {
    const type = schema.getType(owner);
    const found = isObjectType(type) || isInterfaceType(type) ? type.getFields()[name] : undefined;
    return found && { owner, name, args: found.args.map(inputDefinition) };
  }

  return {
    source: schema,
    directives: executableDirectives(schema).map((directive) => ({
      name: directive.name,
      args: directive.args.map(inputDefinition),
      locations: executableLocations(directive),
      isRepeatable: directive.isRepeatable,
    })),
    hasType: (name) => isCompositeType(schema.getType(name)),
    field,
    inputType: (name) => inputTypeOf(schema, name),
    whole: wholeSchemaChecks(schema, field),
  };
}

/**
 * Opens a schema for composing documents. With the type that `rxgql types` writes as its type argument, the compiler
 * checks them too, and infers their results and variables. For a browser, `rxgql dsl` writes a far lighter `ds`.
 *
 * @example
 * const ds = dslSchema<StarWars>(schema);
 * const hero = ds.Query.hero({ episode: 'JEDI' }).select(ds('__typename'), ds.Character.name);
 */
export function dslSchema(schema: GraphQLSchema): DslSchema;
export function dslSchema<S extends SchemaTypes>(schema: GraphQLSchema): TypedSchema<S>;
export function dslSchema(schema: GraphQLSchema): object {
  if (!isSchema(schema)) {
    throw mistake(
      'dslSchema',
      `expected a GraphQLSchema, not ${showValue(schema)}. loadSchema in rxgql/schema makes one.`,
    );
  }
  return createDs(viewOfSchema(schema));
}
