import { setTimeout as sleep } from 'node:timers/promises';
import type { Observable } from 'rxjs';

/** Subscribes, and records what happens. `done` resolves at the end, however it comes. */
export function observe<T>(source: Observable<T>) {
  let finish!: () => void;
  const seen = {
    values: [] as T[],
    error: undefined,
    completed: false,
    done: new Promise<void>((resolve) => (finish = resolve)),
    unsubscribe: () => subscription.unsubscribe(),
  };
  const subscription = source.subscribe({
    next: (value) => seen.values.push(value),
    error: (error) => {
      seen.error = error;
      finish();
    },
    complete: () => {
      seen.completed = true;
      finish();
    },
  });
  return seen;
}

/** Runs an Observable to its end. */
export async function collect<T>(source: Observable<T>) {
  const seen = observe(source);
  await seen.done;
  return { values: seen.values, error: seen.error, completed: seen.completed };
}

/** Waits for a condition, and fails if it does not come true. */
export async function until(condition: () => unknown, limit = 15_000) {
  const deadline = Date.now() + limit;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Still false after ${limit} ms: ${String(condition)}`);
    await sleep(5);
  }
}
