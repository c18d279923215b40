import { introspectionFromSchema, printSchema } from 'graphql';
import type { Observable } from 'rxjs';
import type { CommandLine } from '../command-line.js';
import type { Terminal } from '../terminal.js';
import { fromSchema$ } from './from-schema.js';

/** `rxgql schema`: prints SDL, or with `--json` the introspection result without its `data` wrapper. */
export const schema$ = (line: CommandLine, terminal: Terminal): Observable<number> =>
  fromSchema$(line, terminal, ({ schema, introspection }) =>
    line.flags.json ? JSON.stringify(introspection ?? introspectionFromSchema(schema), null, 2) : printSchema(schema),
  );
