import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { GraphQLError, type SourceLocation } from 'graphql';
import { messageOf, UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';

/** A text, and what to call it in a message. */
export interface Input {
  readonly text: string;
  readonly origin: string;
}

/** By the byte-order mark, or else by the zero bytes that ASCII characters have in the wider encodings. */
const encodingOf = (bytes: Buffer): string => {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) return 'utf-32';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  return /^(feff|00)/.test(start) ? 'utf-16be' : 'utf-8';
};

/** The text of a file in UTF-8 or UTF-16, with LF line ends and no byte-order mark. */
export const decode = (bytes: Buffer, origin: string): string => {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true })
      .decode(bytes)
      .replace(/^\uFEFF+/, '')
      .replace(/\r\n?/g, '\n');
  } catch {
    // A legacy code page cannot be told from another, and a wrong guess would change the text in silence.
    const lines = bytes.toString('latin1').split(/\r\n?|\n/);
    const problem =
      encoding === 'utf-8'
        ? `is not UTF-8 at line ${lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1}`
        : `is ${encoding === 'utf-32' ? 'UTF-32' : 'broken UTF-16'}`;
    throw new UsageError(`${origin} ${problem}; save it as UTF-8`);
  }
};

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

/** Why a file could not be read or written. */
export const fileProblem = (error: unknown): string =>
  REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);

export const cannotRead = (path: string, error: unknown): UsageError =>
  new UsageError(`Cannot read ${path}: ${fileProblem(error)}`);

/** Reads a file, or standard input for `-`. */
export async function readText(path: string, terminal: Terminal): Promise<Input> {
  const origin = path === '-' ? 'Standard input' : path;
  const bytes = await (path === '-'
    ? terminal.read()
    : readFile(path).catch((error: unknown) => {
        throw cannotRead(path, error);
      }));
  return { text: decode(Buffer.from(bytes), origin), origin };
}

/** The same, for an input that must not be empty. */
export async function readInput(path: string, terminal: Terminal): Promise<Input> {
  const input = await readText(path, terminal);
  if (!input.text.trim()) throw new UsageError(`${input.origin} is empty`);
  return input;
}

/** A flag's value: the text itself, or after `@` the name of a file that holds it. */
export const readValue = async (value: string, flag: string, terminal: Terminal): Promise<Input> =>
  value.startsWith('@') ? readInput(value.slice(1), terminal) : { text: value, origin: flag };

/** A place in an input, in the form that editors and terminals can follow. */
export const placeIn = (origin: string, { line, column }: SourceLocation): string => `${origin}:${line}:${column}`;

/** Interprets an input. A failure becomes a usage error that names the input, and the place in it. */
export function interpret<T>({ text, origin }: Input, read: (text: string) => T): T {
  try {
    return read(text);
  } catch (error) {
    const [location] = (error instanceof GraphQLError && error.locations) || [];
    throw new UsageError(`${location ? placeIn(origin, location) : origin}: ${messageOf(error)}`);
  }
}
