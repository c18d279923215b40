import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CHUNK_SIZE = 64 * 1024;

/** A queue of bytes on disk. It has a file only while it holds some. */
export interface Spool {
  readonly isEmpty: () => boolean;
  /** Adds all of the text, or throws and adds none of it. */
  readonly add: (text: string) => void;
  /** Removes the oldest bytes, and returns them. */
  readonly take: () => Uint8Array;
  readonly clear: () => void;
}

/** The name is removed at once, so nothing is left behind however the process ends. */
function openNamelessFile(): number {
  const path = join(tmpdir(), `rxgql-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}

export function createSpool(): Spool {
  let file: number | undefined;
  let start = 0;
  let end = 0;

  const clear = (): void => {
    if (file !== undefined) closeSync(file);
    file = undefined;
    start = end = 0;
  };

  const add = (text: string): void => {
    file ??= openNamelessFile();
    const bytes = Buffer.from(text);
    let written = 0;
    while (written < bytes.length) written += writeSync(file, bytes, written, bytes.length - written, end + written);
    end += written;
  };

  const take = (): Uint8Array => {
    const chunk = Buffer.alloc(Math.min(CHUNK_SIZE, end - start));
    const length = file === undefined ? 0 : readSync(file, chunk, 0, chunk.length, start);
    start += length;
    if (start === end) clear();
    return chunk.subarray(0, length);
  };

  return { isEmpty: () => start === end, add, take, clear };
}
