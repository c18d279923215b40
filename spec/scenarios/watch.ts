// What the scenarios need of a test framework. It imports nothing from Jest or Node, so that it runs in a browser too.
import type { Observable } from 'rxjs';

/** Only a failing scenario waits this long, so it can allow for a loaded machine. */
const PATIENCE = 30_000;
const POLL_INTERVAL = 20;

/** All that an Observable has done so far. */
export interface Seen<T> {
  readonly values: T[];
  completed: boolean;
  error?: Error & { retryable?: boolean; errors?: { message: string }[] };
}

/** An error prints as its name and message, which `JSON.stringify` would leave out. */
const show = (value: unknown) => JSON.stringify(value, (_, each) => (each instanceof Error ? String(each) : each));

export function check(holds: unknown, expectation: string, actual: unknown): void {
  if (!holds) throw new Error(`Expected ${expectation}, but got ${show(actual)}`);
}

/** Compares as JSON, so the order of keys counts. */
export function checkEqual(actual: unknown, expected: unknown): void {
  check(show(actual) === show(expected), show(expected), actual);
}

/** Waits for a condition, and tells whether it came to hold in time. */
export async function eventually(condition: () => unknown, patience = PATIENCE): Promise<boolean> {
  const deadline = Date.now() + patience;
  while (!(await condition())) {
    if (Date.now() > deadline) return false;
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
  }
  return true;
}

/** Subscribes, and records what follows. */
export function watch<T>(source$: Observable<T>) {
  const seen: Seen<T> = { values: [], completed: false };
  const subscription = source$.subscribe({
    next: (value) => seen.values.push(value),
    error: (error) => (seen.error = error),
    complete: () => (seen.completed = true),
  });
  return {
    seen,
    unsubscribe: () => subscription.unsubscribe(),

    /** Waits for so many values on a stream that stays open. */
    async received(count: number, patience = PATIENCE): Promise<void> {
      await eventually(() => seen.values.length >= count || subscription.closed, patience);
      check(seen.values.length >= count && !subscription.closed, `${count} values in ${patience} ms, and no end`, seen);
    },

    /** Waits for the completion or the error. */
    async ended(): Promise<Seen<T>> {
      check(await eventually(() => subscription.closed), 'an end', seen);
      return seen;
    },
  };
}
