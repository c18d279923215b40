import { defer, map, switchMap, take, type Observable } from 'rxjs';
import { messagesOf, type GraphQLResult } from '../../core/result.js';
import type { CommandLine } from '../command-line.js';
import { connect } from '../connect.js';
import { exactJson } from '../exact-json.js';
import { EXIT } from '../exit.js';
import { readOperation } from '../input/operation.js';
import { countOf } from '../input/values.js';
import type { Terminal } from '../terminal.js';

/** `rxgql URL [FILE]`: prints a line for each result, and emits the exit code that the result calls for. */
export function run$(line: CommandLine, terminal: Terminal): Observable<number> {
  const { quiet, take: limit } = line.flags;
  const count = limit === undefined ? Infinity : countOf(limit, 1, '--take');
  const json = exactJson();

  return defer(async () => ({
    connection: await connect(line, json, terminal),
    operation: await readOperation(line, json, terminal),
  })).pipe(
    switchMap(({ connection: { client, endpoint, redact }, operation: { kind, query, ...options } }) => {
      let hasStarted = false;
      // A deferred snapshot repeats the errors of the one before it.
      let errorsTold = 0;

      const onStart = (): void => {
        const warning = hasStarted ? ' again; events may have been missed or may repeat' : '';
        if (!quiet && kind === 'subscription') terminal.tell(`Subscribed to ${endpoint}${warning}`);
        hasStarted = true;
      };

      const print = (result: GraphQLResult): number => {
        terminal.print(`${json.stringify(result)}\n`);
        const errors = result.errors ?? [];
        if (errors.length > errorsTold) terminal.tell(`GraphQL error: ${redact(messagesOf(errors.slice(errorsTold)))}`);
        errorsTold = result.hasNext ? errors.length : 0;
        return errors.length ? EXIT.graphQL : EXIT.success;
      };

      const pause$ = terminal.isBehind$;
      return client.subscribe$(query, { ...options, onStart, pause$ }).pipe(take(count), map(print));
    }),
  );
}
