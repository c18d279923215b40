import { defer, fromEvent, lastValueFrom, merge, takeUntil, tap, type Observable } from 'rxjs';
import { parseCommandLine } from './command-line.js';
import { dsl$, schema$, types$ } from './commands/generate.js';
import { run$ } from './commands/run.js';
import { EXIT, exitCodeOf, messageOf, UsageError } from './exit.js';
import { HELP, version } from './help.js';
import { createTerminal, type Stdio, type Terminal } from './terminal.js';

const COMMANDS = { run: run$, schema: schema$, types: types$, dsl: dsl$ };

/** The codes of a pipe that its reader has closed, as `head` does. That is no failure. */
const READER_LEFT: unknown[] = ['EPIPE', 'ECONNRESET', 'EOF'];

/** Runs a command line. Each value is the exit code so far. */
const command$ = (argv: readonly string[], terminal: Terminal): Observable<number> =>
  defer(() => {
    const line = parseCommandLine(argv);
    if (line.flags.help || line.flags.version) {
      terminal.print(line.flags.help ? HELP : `${version()}\n`);
      return [EXIT.success];
    }
    if (!argv.length) throw new UsageError(`A URL is missing\n\n${HELP.trimEnd()}`);
    return COMMANDS[line.command](line, terminal);
  });

/** Runs the command to its end, waits until its output has been read, and gives its exit code. */
export async function main(argv: readonly string[], stdio: Stdio): Promise<number> {
  const { stdout, signal } = stdio;
  const terminal = createTerminal(stdio);
  let code: number = EXIT.success;

  stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (code === EXIT.other || READER_LEFT.includes(error.code)) return;
    code = EXIT.other;
    terminal.tell(`Cannot write the output: ${error.message}`);
  });
  signal.addEventListener('abort', () => {
    if (stdout.writableLength) terminal.tell('Waiting for the output to be read; press Ctrl-C again to drop it');
  });

  try {
    await lastValueFrom(
      command$(argv, terminal).pipe(
        tap((soFar) => (code = Math.max(code, soFar))),
        takeUntil(merge(fromEvent(signal, 'abort'), fromEvent(stdout, 'error'))),
      ),
      { defaultValue: undefined },
    );
  } catch (error) {
    code = exitCodeOf(error);
    terminal.tell(messageOf(error));
  }
  await terminal.flush();
  return signal.aborted ? EXIT.interrupted : code;
}
