// Writing for a reader that may be slower than the server. `isBehind$` lets an HTTP stream pause. A socket cannot
// pause, since its pings would go unanswered, so what it delivers meanwhile waits on disk and not in memory.
import type { Writable } from 'node:stream';
import { BehaviorSubject, distinctUntilChanged, firstValueFrom, filter, type Observable } from 'rxjs';
import { createSpool } from './spool.js';

/** How many bytes may wait in memory before further text goes to disk. */
const MEMORY_LIMIT = 1024 * 1024;

export interface Output {
  /** Never drops or reorders text while the reader is there. */
  readonly write: (text: string) => void;
  /** Whether the reader has fallen behind. It replays its latest value. */
  readonly isBehind$: Observable<boolean>;
  /** Resolves once all that was written has been taken, or never will be. */
  readonly flush: () => Promise<void>;
}

export function createOutput(stream: Writable): Output {
  const spool = createSpool();
  const isBehind$ = new BehaviorSubject(false);
  let canSpool = true;
  let hasReader = true;

  const writeThrough = (text: string): void => {
    if (!stream.write(text)) isBehind$.next(true);
  };

  const writeToSpool = (text: string): void => {
    try {
      spool.add(text);
    } catch {
      // With a full or read-only disk, memory is the only place left.
      canSpool = false;
      while (!spool.isEmpty()) stream.write(spool.take());
      writeThrough(text);
    }
  };

  const write = (text: string): void => {
    if (!hasReader) return;
    const mustQueue = !spool.isEmpty() || (canSpool && stream.writableLength >= MEMORY_LIMIT);
    if (mustQueue) writeToSpool(text);
    else writeThrough(text);
  };

  const catchUp = (): void => {
    let hasRoom = true;
    while (hasRoom && !spool.isEmpty()) hasRoom = stream.write(spool.take());
    isBehind$.next(!hasRoom);
  };

  const abandon = (): void => {
    hasReader = false;
    spool.clear();
    isBehind$.next(false);
  };

  const flush = async (): Promise<void> => {
    await firstValueFrom(isBehind$.pipe(filter((isBehind) => !isBehind)));
    await new Promise((resolve) => (stream.writableLength ? stream.write('', resolve) : setImmediate(resolve)));
  };

  stream.on('drain', catchUp).on('error', abandon).on('close', abandon);
  return { write, isBehind$: isBehind$.pipe(distinctUntilChanged()), flush };
}
