import { EXAMINED_LENGTH, parsed } from './trace.js';

export interface BodyLines {
  readonly add: (chunk: Uint8Array) => void;
  /** Gives out the last line, if it had no line end. */
  readonly end: () => void;
}

/**
 * Cuts a body into its lines, and leaves out the empty ones. Chunks cannot be shown as they come: a credential that is
 * split between two would not be recognised in either. Of a long line, only what a trace examines is kept.
 */
export function bodyLines(onLine: (line: string) => void): BodyLines {
  const decoder = new TextDecoder();
  let line = '';

  const end = (): void => {
    if (line) onLine(line);
    line = '';
  };

  const add = (chunk: Uint8Array): void => {
    const pieces = decoder.decode(chunk, { stream: true }).split(/[\r\n]/);
    for (const [index, piece] of pieces.entries()) {
      if (index > 0) end();
      line += piece.slice(0, EXAMINED_LENGTH + 1 - line.length);
    }
    // Some servers send the line end after a part only with the next part, which would show each heartbeat one late.
    if (line.endsWith('}') && parsed(line) !== undefined) end();
  };

  return { add, end };
}
