import { writeFile } from 'node:fs/promises';
import type { GraphQLSchema } from 'graphql';
import { defer, map, switchMap, type Observable } from 'rxjs';
import { TransportProtocolError } from '../../errors/classes.js';
import { introspect$ } from '../../schema/introspect.js';
import { loadSchema } from '../../schema/load-schema.js';
import type { CommandLine } from '../command-line.js';
import { connect } from '../connect.js';
import { EXIT, messageOf, UsageError } from '../exit.js';
import { isUrl } from '../input/endpoint.js';
import { fileProblem, interpret, readInput } from '../input/text.js';
import type { Terminal } from '../terminal.js';

/** Turns a schema into a command's output. `introspection` is what the server said, if the schema came from one. */
export type Render = (schema: GraphQLSchema, introspection?: object) => string;

const fromServer$ = (line: CommandLine, terminal: Terminal): Observable<Parameters<Render>> =>
  defer(() => connect(line, JSON, terminal)).pipe(
    switchMap(({ client, endpoint }) =>
      introspect$(client).pipe(
        map((data): Parameters<Render> => {
          try {
            return [loadSchema(data), data];
          } catch (error) {
            throw new TransportProtocolError(`${endpoint} sent a broken schema: ${messageOf(error)}`);
          }
        }),
      ),
    ),
  );

/** What `schema` and `types` share: reading a schema from a URL or a file, and writing something made from it. */
export function fromSchema$(line: CommandLine, terminal: Terminal, render: Render): Observable<number> {
  const { target, flags } = line;
  if (target === undefined) throw new UsageError('A URL or a file is missing; see rxgql --help');
  const source$ = isUrl(target)
    ? fromServer$(line, terminal)
    : defer(async (): Promise<Parameters<Render>> => [interpret(await readInput(target, terminal), loadSchema)]);

  return source$.pipe(
    map((source) => `${render(...source).trimEnd()}\n`),
    switchMap(async (text) => {
      const { output = '-' } = flags;
      if (output === '-') terminal.print(text);
      else {
        await writeFile(output, text).catch((error: unknown) => {
          throw new Error(`Cannot write ${output}: ${fileProblem(error)}`);
        });
      }
      return EXIT.success;
    }),
  );
}
