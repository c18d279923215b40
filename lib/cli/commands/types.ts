import type { Observable } from 'rxjs';
import type { CommandLine } from '../command-line.js';
import { messageOf, UsageError } from '../exit.js';
import { pairOf } from '../input/values.js';
import type { Terminal } from '../terminal.js';
import { printTypes } from '../types/print-types.js';
import { fromSchema$ } from './from-schema.js';

/** `rxgql types`: prints the types-only file that gives the DSL its inference. */
export function types$(line: CommandLine, terminal: Terminal): Observable<number> {
  const { name, scalar: pairs = [] } = line.flags;
  const scalars = Object.fromEntries(pairs.map((pair) => pairOf(pair, '--scalar NAME=TYPE')));
  return fromSchema$(line, terminal, (schema) => {
    try {
      return printTypes(schema, { name, scalars });
    } catch (error) {
      throw new UsageError(messageOf(error));
    }
  });
}
