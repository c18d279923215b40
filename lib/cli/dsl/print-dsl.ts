import type { GraphQLSchema } from 'graphql';
import { TABLE_FORMAT, type Table } from '../../dsl/views/table-format.js';
import { DEFAULT_NAME, type PrintTypesOptions } from '../types/options.js';
import { interfaceLines } from '../types/print-types.js';
import { tableOf } from './table.js';

/** The one value that a generated module imports. Every later release must export it. */
const LOADER = 'dslFromTable';

/**
 * JSON with a line for each type, so that a change to the schema makes a small diff. It is not indented, as a minifier
 * keeps a string's spaces.
 */
function printTable(table: Table): string {
  const members = (record: object, print: (value: object) => string): string => {
    const lines = Object.entries(record).map(([name, value]) => `\n${JSON.stringify(name)}:${print(value as object)}`);
    return `{${lines.join(',')}}`;
  };
  return members(table, (section) =>
    Array.isArray(section) ? JSON.stringify(section) : members(section, (entry) => JSON.stringify(entry)),
  );
}

/** graphql-js allows no such character in a name, but the file must not depend on that to keep text out of its code. */
const templateLiteral = (text: string): string => `\`${text.replace(/[\\`$]/g, '\\$&')}\``;

/**
 * Writes the module of `rxgql dsl`: the interface that `rxgql types` writes, and a `ds` that is made from a table.
 * The table is one string, which the compiler need not check and a browser parses faster than an object literal.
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
    `  /* @__PURE__ */ ${LOADER}<${name}>(${TABLE_FORMAT}, ${templateLiteral(printTable(tableOf(schema)))});`,
    '',
  ].join('\n');
}
