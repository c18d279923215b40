// The commands that print a schema, or a TypeScript module that is made from one.
import { introspectionFromSchema, printSchema } from 'graphql';
import type { Observable } from 'rxjs';
import type { CommandLine } from '../command-line.js';
import { printDsl } from '../dsl/print-dsl.js';
import { asUsage, UsageError } from '../exit.js';
import { pairOf } from '../input/values.js';
import type { Terminal } from '../terminal.js';
import { printTypes } from '../types/print-types.js';
import { fromSchema$ } from './from-schema.js';

function generate$(line: CommandLine, terminal: Terminal, printModule: typeof printTypes): Observable<number> {
  const { name, scalar: pairs = [] } = line.flags;
  const scalars = Object.fromEntries(pairs.map((pair) => pairOf(pair, '--scalar NAME=TYPE')));
  return fromSchema$(line, terminal, ({ schema }) => asUsage(() => printModule(schema, { name, scalars })));
}

/** `rxgql schema`: prints SDL, or with `--json` the introspection result without its `data` wrapper. */
export const schema$ = (line: CommandLine, terminal: Terminal): Observable<number> =>
  fromSchema$(line, terminal, ({ schema, introspection }) =>
    line.flags.json ? JSON.stringify(introspection ?? introspectionFromSchema(schema), null, 2) : printSchema(schema),
  );

/** `rxgql types`: prints the types-only module that `dslSchema` takes. */
export const types$ = (line: CommandLine, terminal: Terminal): Observable<number> =>
  generate$(line, terminal, printTypes);

/** `rxgql dsl`: prints the module that exports `ds`, for use with no schema at run time. */
export function dsl$(line: CommandLine, terminal: Terminal): Observable<number> {
  if (/\.(d\.[cm]?ts|[cm]?js)$/.test(line.flags.output ?? '')) {
    throw new UsageError('The module holds both types and code, so --output must name a plain .ts file');
  }
  return generate$(line, terminal, printDsl);
}
