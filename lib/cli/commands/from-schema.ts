// What `schema`, `types` and `dsl` share: reading a schema from a URL or from files, and writing something made from it.
import type { GraphQLSchema } from 'graphql';
import { catchError, defer, map, switchMap, type Observable } from 'rxjs';
import { GraphQLResultError, TransportProtocolError } from '../../errors/classes.js';
import { introspect$ } from '../../schema/introspection/introspect.js';
import { loadSchema } from '../../schema/load-schema.js';
import type { CommandLine, Flags } from '../command-line.js';
import { connect, type Connection } from '../connect.js';
import { EXIT, messageOf, UsageError } from '../exit.js';
import { isUrl } from '../input/endpoint.js';
import { readSchema } from '../input/schema-files.js';
import { checkOutputFile, writeOutputFile } from '../output/output-file.js';
import type { Terminal } from '../terminal.js';

export interface LoadedSchema {
  readonly schema: GraphQLSchema;
  /** What the server said, if the schema came from one. */
  readonly introspection?: object;
}

const fromServer$ = ({ client, endpoint, redact }: Connection): Observable<LoadedSchema> =>
  introspect$(client).pipe(
    catchError((error: unknown) => {
      if (!(error instanceof GraphQLResultError)) throw error;
      throw new GraphQLResultError({ errors: [{ message: redact(error.message) }] });
    }),
    map((introspection) => {
      try {
        return { schema: loadSchema(introspection), introspection };
      } catch (error) {
        throw new TransportProtocolError(`${endpoint} sent a broken schema: ${redact(messageOf(error))}`);
      }
    }),
  );

/** Prints, writes or checks the command's text, and gives the exit code. */
async function deliver(text: string, { output = '-', check }: Flags, terminal: Terminal): Promise<number> {
  if (check) {
    const state = await checkOutputFile(output, text);
    if (state === 'up to date') return EXIT.success;
    terminal.tell(`${output} is ${state}; run the same command without --check`);
    return EXIT.outOfDate;
  }
  if (output === '-') terminal.print(text);
  else await writeOutputFile(output, text);
  return EXIT.success;
}

export function fromSchema$(
  line: CommandLine,
  terminal: Terminal,
  render: (loaded: LoadedSchema) => string,
): Observable<number> {
  const { operands, flags } = line;
  const [target] = operands;
  if (target === undefined) throw new UsageError('A URL or a file is missing; see rxgql --help');
  if (flags.check && (flags.output ?? '-') === '-') throw new UsageError('--check needs --output FILE to compare with');

  const loaded$: Observable<LoadedSchema> = isUrl(target)
    ? defer(() => connect(line, JSON, terminal)).pipe(switchMap(fromServer$))
    : defer(async () => ({ schema: await readSchema(line, terminal) }));
  return loaded$.pipe(switchMap((loaded) => deliver(`${render(loaded).trimEnd()}\n`, flags, terminal)));
}
