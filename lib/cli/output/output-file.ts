import { readFile, writeFile } from 'node:fs/promises';
import { cannotRead, decode, fileProblem } from '../input/text.js';

export async function writeOutputFile(path: string, text: string): Promise<void> {
  await writeFile(path, text).catch((error: unknown) => {
    throw new Error(`Cannot write ${path}: ${fileProblem(error)}`);
  });
}

/** Compares text and not bytes, since Git on Windows checks files out with CRLF, and editors add byte-order marks. */
function isSameText(bytes: Buffer, text: string, path: string): boolean {
  try {
    return decode(bytes, path) === decode(Buffer.from(text), path);
  } catch {
    return false;
  }
}

/** How a file compares with the text that would be written to it. */
export async function checkOutputFile(path: string, text: string): Promise<'up to date' | 'out of date' | 'missing'> {
  try {
    return isSameText(await readFile(path), text, path) ? 'up to date' : 'out of date';
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return 'missing';
    throw cannotRead(path, error);
  }
}
