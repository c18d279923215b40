// Writes the table that `dslFromTable` reads. lib/dsl/views/table-format.ts describes the format.
// Each definition has a line, so that a change to the schema makes a small diff. Lines are not indented, as a minifier
// keeps the spaces in a string.
import { isCompositeType, isUnionType, type GraphQLCompositeType, type GraphQLSchema } from 'graphql';
import type {
  DirectiveDefinition,
  FieldDefinition,
  InputDefinition,
  InputType,
  SchemaView,
} from '../../dsl/schema-view.js';
import { isNonNull, namedType } from '../../dsl/values/type-reference.js';
import { viewOfSchema } from '../../dsl/views/graphql-schema.js';
import { HAS_DEFAULT, IMPLIED_TYPE, isReservedFieldName, isReservedTypeName } from '../../dsl/views/table-format.js';
import { byName } from '../types/print-types.js';

const inLine = (word: string, children: readonly string[]): string => `${word}{${children.join(' ')}}`;

const inLines = (word: string, children: readonly string[]): string => [`${word}{`, ...children, '}'].join('\n');

function inputWord({ name, type, isRequired }: InputDefinition): string {
  if (type === IMPLIED_TYPE) return name;
  const mark = isNonNull(type) && !isRequired ? HAS_DEFAULT : '';
  return `${name}:${type}${mark}`;
}

function printDirective({ name, locations, args, isRepeatable }: DirectiveDefinition): string {
  const parts = [inLine('on', locations), inLine('args', args.map(inputWord))];
  return inLine(name, isRepeatable ? ['repeatable', ...parts] : parts);
}

/** The fields that the table must list: those with arguments, and those with reserved names. */
function listedFields(type: GraphQLCompositeType, view: SchemaView): FieldDefinition[] {
  const names = isUnionType(type) ? [] : Object.keys(type.getFields());
  return names
    .flatMap((name) => view.field(type.name, name) ?? [])
    .filter(({ name, args }) => args.length > 0 || isReservedFieldName(name));
}

/** The input types that some arguments can reach. An enum that only results use is not among them. */
function reachableTypes(args: readonly InputDefinition[], view: SchemaView): InputType[] {
  const types: InputType[] = [];
  // A Set's loop also visits what is added during it.
  const names = new Set(args.map(({ type }) => namedType(type)));
  for (const name of names) {
    const type = view.inputType(name);
    types.push(type);
    if (type.kind !== 'object') continue;
    for (const field of type.fields) names.add(namedType(field.type));
  }
  return types.sort(byName);
}

export function printTable(schema: GraphQLSchema): string {
  const view = viewOfSchema(schema);
  const types = Object.values(schema.getTypeMap())
    .filter(isCompositeType)
    .sort(byName)
    .map((type) => ({ name: type.name, fields: listedFields(type, view) }))
    .filter(({ name, fields }) => fields.length > 0 || isReservedTypeName(name));

  const allArguments = [...types.flatMap(({ fields }) => fields), ...view.directives].flatMap(({ args }) => args);
  const inputTypes = reachableTypes(allArguments, view);
  const enums = inputTypes.filter((type) => type.kind === 'enum');
  const objects = inputTypes.filter((type) => type.kind === 'object');
  const unwrittenObjects = new Map(objects.map(({ name, fields }) => [name, fields.map(inputWord)]));

  function printArgument(argument: InputDefinition): string {
    const type = namedType(argument.type);
    const fields = unwrittenObjects.get(type);
    unwrittenObjects.delete(type);
    return fields ? inLine(inputWord(argument), fields) : inputWord(argument);
  }

  const printField = ({ name, args }: FieldDefinition): string => inLine(name, args.map(printArgument));

  // `types` is written first, as it takes input objects out of `unwrittenObjects`.
  const sections = {
    types: types.map(({ name, fields }) => inLines(name, fields.map(printField))),
    inputs: [...unwrittenObjects].map(([name, fields]) => inLine(name, fields)),
    oneOf: objects.filter(({ isOneOf }) => isOneOf).map(({ name }) => name),
    enums: enums.map(({ name, values }) => inLine(name, values)),
    directives: view.directives.map(printDirective),
  };
  return Object.entries(sections)
    .map(([name, lines]) => inLines(name, lines))
    .join('\n');
}
