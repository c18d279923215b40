import { defer, map, switchMap, take, type Observable } from 'rxjs';
import { messagesOf } from '../../operation/result.js';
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
  // A deferred snapshot repeats the errors of the one before it.
  let told: readonly unknown[] = [];

  return defer(
    async () => [await connect(line, json, terminal), await readOperation(line, json, terminal)] as const,
  ).pipe(
    switchMap(([{ client, endpoint }, { kind, query, ...options }]) => {
      let starts = 0;
      const onStart = (): void => {
        if (quiet || kind !== 'subscription') return;
        terminal.tell(
          `Subscribed to ${endpoint}${starts++ ? ' again; events may have been missed or may repeat' : ''}`,
        );
      };
      return client.subscribe$(query, { ...options, onStart });
    }),
    take(count),
    map((result) => {
      terminal.print(`${json.stringify(result)}\n`);
      const errors = result.errors ?? [];
      if (errors.length > told.length) terminal.tell(`GraphQL error: ${messagesOf(errors.slice(told.length))}`);
      told = result.hasNext ? errors : [];
      return errors.length ? EXIT.graphQL : EXIT.success;
    }),
  );
}
