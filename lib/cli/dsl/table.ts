// Draws from a schema the table that `dslFromTable` reads. lib/dsl/views/table-format.ts describes the format.
import { isCompositeType, isUnionType, type GraphQLCompositeType, type GraphQLSchema } from 'graphql';
import type { FieldDefinition, InputDefinition, InputType, SchemaView } from '../../dsl/schema-view.js';
import { isNonNull } from '../../dsl/values/type-reference.js';
import { viewOfSchema } from '../../dsl/views/graphql-schema.js';
import {
  HAS_DEFAULT,
  isReservedFieldName,
  isReservedTypeName,
  type Table,
  type TableDirective,
  type TableInputs,
} from '../../dsl/views/table-format.js';
import { byName } from '../types/print-types.js';

// Records are made with `Object.fromEntries`, which keeps a key named `__proto__` where an assignment would lose it.

const tableInputs = (definitions: readonly InputDefinition[]): TableInputs =>
  Object.fromEntries(
    definitions.map(({ name, type, isRequired }) => [name, isNonNull(type) && !isRequired ? type + HAS_DEFAULT : type]),
  );

/** The fields that the table must list: those with arguments, and those with reserved names. */
function listedFields(type: GraphQLCompositeType, view: SchemaView): FieldDefinition[] {
  const names = isUnionType(type) ? [] : Object.keys(type.getFields());
  return names
    .flatMap((name) => view.field(type.name, name) ?? [])
    .filter(({ name, args }) => args.length > 0 || isReservedFieldName(name));
}

/** The input types that some arguments can reach. An enum that only results use is not among them. */
function reachableTypes(args: readonly InputDefinition[], view: SchemaView): InputType[] {
  const namedType = ({ type }: InputDefinition): string => type.replace(/[[\]!]/g, '');
  const types: InputType[] = [];
  // A Set's loop also visits what is added during it.
  const names = new Set(args.map(namedType));
  for (const name of names) {
    const type = view.inputType(name);
    types.push(type);
    if (type.kind === 'object') for (const field of type.fields) names.add(namedType(field));
  }
  return types.sort(byName);
}

export function tableOf(schema: GraphQLSchema): Table {
  const view = viewOfSchema(schema);
  const types = Object.values(schema.getTypeMap())
    .filter(isCompositeType)
    .sort(byName)
    .map((type) => ({ name: type.name, fields: listedFields(type, view) }))
    .filter(({ name, fields }) => fields.length > 0 || isReservedTypeName(name));

  const allArguments = [...types.flatMap(({ fields }) => fields), ...view.directives].flatMap(({ args }) => args);
  const inputTypes = reachableTypes(allArguments, view);
  const objects = inputTypes.filter((type) => type.kind === 'object');
  const enums = inputTypes.filter((type) => type.kind === 'enum');

  return {
    types: Object.fromEntries(
      types.map(({ name, fields }) => [
        name,
        Object.fromEntries(fields.map((field) => [field.name, tableInputs(field.args)])),
      ]),
    ),
    inputs: Object.fromEntries(objects.map(({ name, fields }) => [name, tableInputs(fields)])),
    oneOf: objects.filter(({ isOneOf }) => isOneOf).map(({ name }) => name),
    enums: Object.fromEntries(enums.map(({ name, values }) => [name, values])),
    directives: Object.fromEntries(
      view.directives.map(({ name, locations, args, isRepeatable }): [string, TableDirective] => [
        name,
        { on: locations, args: tableInputs(args), repeatable: isRepeatable || undefined },
      ]),
    ),
  };
}
