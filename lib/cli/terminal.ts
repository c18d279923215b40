import type { Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { UsageError } from './exit.js';

/** What the command needs of its process. */
export interface Stdio {
  /** A function, since merely opening standard input can disturb others who share it. */
  readonly stdin: () => Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable;
  readonly stderr: Writable;
  /** Ctrl-C. */
  readonly signal: AbortSignal;
}

/** The standard streams, as commands use them. */
export interface Terminal {
  readonly read: () => Promise<Uint8Array>;
  /** Writes to standard output. What a slow reader has not taken yet waits in memory. */
  readonly print: (text: string) => void;
  /** Writes a line to standard error. */
  readonly tell: (message: string) => void;
}

/** A message may quote a server, whose control characters a terminal would obey. */
const printable = (message: string): string => message.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export function createTerminal({ stdin, stdout, stderr }: Stdio): Terminal {
  let isRead = false;
  const tell = (message: string): void => void stderr.write(`rxgql: ${printable(message)}\n`);
  return {
    tell,
    print: (text) => void stdout.write(text),
    read: async () => {
      if (isRead) throw new UsageError('Standard input can be read only once; put one of the inputs in a file');
      isRead = true;
      if (stdin().isTTY) tell('Reading standard input; end it with Ctrl-D');
      return buffer(stdin());
    },
  };
}

/** Resolves once all that was written has been taken, or never will be. */
export const flush = (stream: Writable): Promise<void> =>
  new Promise((resolve) => (stream.writableLength ? stream.write('', () => resolve()) : setImmediate(resolve)));
