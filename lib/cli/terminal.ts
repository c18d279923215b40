import type { Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { combineLatest, distinctUntilChanged, map, type Observable } from 'rxjs';
import { UsageError } from './exit.js';
import { createOutput } from './output/output.js';

export type Environment = Readonly<Partial<Record<string, string>>>;

/** What the command needs of its process. */
export interface Stdio {
  /** A function, since merely opening standard input can disturb others who share it. */
  readonly stdin: () => Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable;
  readonly stderr: Writable;
  /** Ctrl-C. */
  readonly signal: AbortSignal;
  readonly env?: Environment;
}

/** The standard streams and the environment, as commands use them. */
export interface Terminal {
  readonly env: Environment;
  readonly read: () => Promise<Uint8Array>;
  /** Writes to standard output. */
  readonly print: (text: string) => void;
  /** Writes a line to standard error. */
  readonly tell: (message: string) => void;
  /** Whether the reader of either stream has fallen behind. */
  readonly isBehind$: Observable<boolean>;
  /** Resolves once both streams have been read, or never will be. */
  readonly flush: () => Promise<void>;
}

/**
 * A message may quote a server, whose control characters a terminal would obey. A line of it that starts like a
 * message of the command's is indented.
 */
const printable = (message: string): string =>
  message.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, '\uFFFD').replace(/\n(?=rxgql:)/g, '\n  ');

export function createTerminal({ stdin, stdout, stderr, env = {} }: Stdio): Terminal {
  const results = createOutput(stdout);
  const messages = createOutput(stderr);
  let isRead = false;

  const tell = (message: string): void => messages.write(`rxgql: ${printable(message)}\n`);

  const read = async (): Promise<Uint8Array> => {
    if (isRead) throw new UsageError('Standard input can be read only once; put one of the inputs in a file');
    isRead = true;
    if (stdin().isTTY) tell('Reading standard input; end it with Ctrl-D');
    return buffer(stdin());
  };

  const isBehind$ = combineLatest([results.isBehind$, messages.isBehind$]).pipe(
    map((states) => states.includes(true)),
    distinctUntilChanged(),
  );

  const flush = async (): Promise<void> => {
    await results.flush();
    await messages.flush();
  };

  return { env, read, print: results.write, tell, isBehind$, flush };
}
