// The view of a table that `rxgql dsl` wrote. Nothing here, or in the builder, imports graphql-js at run time.
import { isObject, mistake, showName } from '../messages.js';
import { isName } from '../names.js';
import { createDs } from '../nodes/ds.js';
import type { InputDefinition, SchemaView } from '../schema-view.js';
import type { TypedSchema } from '../types/ds.js';
import type { SchemaTypes } from '../types/schema.js';
import { isNonNull } from '../values/type-reference.js';
import {
  HAS_DEFAULT,
  isReservedFieldName,
  isReservedTypeName,
  TABLE_FORMAT,
  type Table,
  type TableInputs,
} from './table-format.js';

/** Reads an own property, since a schema can have a name such as `constructor`. */
const lookUp = <T>(record: Record<string, T> | undefined, name: string): T | undefined =>
  record && Object.hasOwn(record, name) ? record[name] : undefined;

const inputDefinitions = (inputs: TableInputs = {}): InputDefinition[] =>
  Object.entries(inputs).map(([name, entry]) => ({
    name,
    type: entry.replace(HAS_DEFAULT, ''),
    isRequired: isNonNull(entry),
  }));

const viewOfTable = (table: Table): SchemaView => ({
  source: table,

  directives: Object.entries(table.directives).map(([name, { on, args, repeatable = false }]) => ({
    name,
    args: inputDefinitions(args),
    locations: on,
    isRepeatable: repeatable,
  })),

  // A name can be a user's text, as in `ds.Type[column]`. `isName` keeps anything else out of the document.
  hasType: (name) => Object.hasOwn(table.types, name) || (isName(name) && !isReservedTypeName(name)),

  field(owner, name) {
    const args = lookUp(lookUp(table.types, owner), name);
    const exists = args !== undefined || (isName(name) && !isReservedFieldName(name));
    return exists ? { owner, name, args: inputDefinitions(args) } : undefined;
  },

  inputType(name) {
    const fields = lookUp(table.inputs, name);
    if (fields) return { kind: 'object', name, fields: inputDefinitions(fields), isOneOf: table.oneOf.includes(name) };
    const values = lookUp(table.enums, name);
    return values ? { kind: 'enum', name, values } : { kind: 'scalar', name };
  },
});

function parseTable(text: string): Table {
  let table: Partial<Table> | undefined;
  try {
    table = JSON.parse(text) as Partial<Table> | undefined;
  } catch {
    // A merge conflict or an edit has broken the JSON. That is reported below, as a missing part is.
  }
  const isWhole =
    Array.isArray(table?.oneOf) && [table.types, table.inputs, table.enums, table.directives].every(isObject);
  if (!isWhole) throw mistake('dslFromTable', 'the generated module is damaged. Run `rxgql dsl` again.');
  return table as Table;
}

/**
 * Makes the `ds` of a module that `rxgql dsl` wrote. Only such modules should call it.
 *
 * @param format - The version of the table's format.
 */
export function dslFromTable<S extends SchemaTypes>(format: number, table: string): TypedSchema<S> {
  if (format !== TABLE_FORMAT) {
    throw mistake(
      'dslFromTable',
      `the generated module has format ${showName(format)}, and this rxgql reads format ${TABLE_FORMAT}. ` +
        'Upgrade rxgql, or run `rxgql dsl` again.',
    );
  }
  return createDs(viewOfTable(parseTable(table))) as TypedSchema<S>;
}
