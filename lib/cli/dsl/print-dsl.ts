import type { GraphQLSchema } from 'graphql';
import { TABLE_FORMAT } from '../../dsl/views/table-format.js';
import { DEFAULT_NAME, type PrintTypesOptions } from '../types/options.js';
import { interfaceLines } from '../types/print-types.js';
import { printTable } from './print-table.js';

/** The one value that a generated module imports. Every later release must export it. */
const LOADER = 'dslFromTable';

/**
 * Writes the module of `rxgql dsl`: the interface that `rxgql types` writes, and a `ds` that is made from a table.
 * The table is one string, so the compiler has nothing to check in it. It needs no escaping: it holds only names, and
 * graphql-js refuses to build a schema with a name that has anything but letters, digits and `_`.
 */
export function printDsl(schema: GraphQLSchema, options: PrintTypesOptions = {}): string {
  const { name = DEFAULT_NAME } = options;
  if (name === LOADER) throw new Error(`The module imports ${LOADER}, so its type needs another name, such as Schema`);

  return [
    '// Written by `rxgql dsl`. Run it again when the schema changes.',
    '/* eslint-disable */',
    `import { ${LOADER} } from 'rxgql/dsl';`,
    '',
    ...interfaceLines(schema, options),
    '',
    '// prettier-ignore',
    `export const ds: import('rxgql/dsl').TypedSchema<${name}> =`,
    `  /* @__PURE__ */ ${LOADER}<${name}>(${TABLE_FORMAT}, \``,
    printTable(schema),
    '`);',
    '',
  ].join('\n');
}
