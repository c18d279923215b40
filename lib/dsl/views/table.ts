// The view of a table that `rxgql dsl` wrote. Nothing here, or in the builder, imports graphql-js at run time.
import { isName, mistake, showName } from '../messages.js';
import { createDs } from '../nodes/ds.js';
import type { DirectiveDefinition, DirectiveLocation, InputDefinition, SchemaView } from '../schema-view.js';
import type { TypedSchema } from '../types/ds.js';
import type { SchemaTypes } from '../types/schema.js';
import { isNonNull, namedType } from '../values/type-reference.js';
import { HAS_DEFAULT, IMPLIED_TYPE, isReservedFieldName, isReservedTypeName, parseTree } from './table-format.js';
import { TABLE_FORMAT, type Tree } from './table-format.js';

const wordsOf = (tree?: Tree): string[] => [...(tree?.keys() ?? [])];

function sectionOf(table: Tree | undefined, name: string): Tree {
  const section = table?.get(name);
  if (!section) throw mistake('dslFromTable', 'the generated module is damaged. Run `rxgql dsl` again.');
  return section;
}

function inputDefinition(word: string): InputDefinition {
  const [name = '', type = IMPLIED_TYPE] = word.split(':');
  // A type that ends in `HAS_DEFAULT` does not end in `!`.
  return { name, type: type.replace(HAS_DEFAULT, ''), isRequired: isNonNull(type) };
}

const inputDefinitions = (tree?: Tree): InputDefinition[] => wordsOf(tree).map(inputDefinition);

const directiveDefinition = (name: string, parts?: Tree): DirectiveDefinition => ({
  name,
  args: inputDefinitions(parts?.get('args')),
  locations: wordsOf(parts?.get('on')) as DirectiveLocation[],
  isRepeatable: parts?.has('repeatable') ?? false,
});

/** Adds to `inputs` the input objects that are written after an argument. */
function collectInputs(tree: Tree, inputs: Tree): void {
  for (const [word, children] of tree) {
    if (!children) continue;
    if (word.includes(':')) inputs.set(namedType(inputDefinition(word).type), children);
    else collectInputs(children, inputs);
  }
}

function viewOfTable(table: Tree | undefined): SchemaView {
  const types = sectionOf(table, 'types');
  const inputs = sectionOf(table, 'inputs');
  const oneOf = sectionOf(table, 'oneOf');
  const enums = sectionOf(table, 'enums');
  collectInputs(types, inputs);

  return {
    source: types,

    directives: [...sectionOf(table, 'directives')].map(([name, parts]) => directiveDefinition(name, parts)),

    // A name can be a user's text, as in `ds.Type[column]`. `isName` keeps anything else out of the document.
    hasType: (name) => types.has(name) || (isName(name) && !isReservedTypeName(name)),

    field(owner, name) {
      const fields = types.get(owner);
      const exists = fields?.has(name) || (isName(name) && !isReservedFieldName(name));
      return exists ? { owner, name, args: inputDefinitions(fields?.get(name)) } : undefined;
    },

    inputType(name) {
      if (inputs.has(name)) {
        return { kind: 'object', name, fields: inputDefinitions(inputs.get(name)), isOneOf: oneOf.has(name) };
      }
      return enums.has(name) ? { kind: 'enum', name, values: wordsOf(enums.get(name)) } : { kind: 'scalar', name };
    },
  };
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
  return createDs(viewOfTable(parseTree(table))) as TypedSchema<S>;
}
