import { load } from '../measure.mjs';
import { textOf } from './text.mjs';

const { createClient, resumable } = await load();

const TICKS = `subscription ($after: Int, $upTo: Int, $every: Int, $hold: Boolean, $size: Int!) {
  tick(after: $after, upTo: $upTo, every: $every, hold: $hold) { id text(size: $size) }
}`;

const raise = (error) => {
  throw error;
};

/**
 * Follows the events 1 to `upTo` through `resumable`. `done` rejects at the first that is lost, repeated, out of order
 * or damaged. It resolves when the stream completes or, with `hold`, at the last event. A held stream that
 * then repeats itself or fails calls `onLateFailure`, which by default ends the process.
 *
 * `skew` is added to the resume cursor, to show that a wrong one is caught.
 */
export function follow(transport, options) {
  const {
    upTo,
    size = 40,
    every = 0,
    hold = false,
    skew = 0,
    backoff,
    onEvent,
    onStart,
    onLateFailure = raise,
  } = options;
  const { subscribe$ } = createClient({ transport });
  let seen = 0;
  let subscription;
  const done = new Promise((resolve, reject) => {
    const fail = (error) => {
      subscription?.unsubscribe();
      if (hold && seen === upTo) onLateFailure(error);
      else reject(error);
    };
    const attempt = (last) => {
      const after = last ? last.data.tick.id + skew : 0;
      return subscribe$(TICKS, { variables: { after, upTo, every, hold, size }, onStart });
    };
    subscription = resumable(attempt, backoff).subscribe({
      next(result) {
        const { id, text } = result.data?.tick ?? {};
        if (id === undefined) return fail(new Error(`Not an event: ${JSON.stringify(result)}`));
        if (id !== seen + 1) return fail(new Error(`Event ${id} came after event ${seen}`));
        if (text !== textOf(id, size)) return fail(new Error(`Event ${id} is damaged`));
        seen = id;
        onEvent?.(id);
        if (hold && id === upTo) resolve();
      },
      error: (cause) => fail(new Error(`The stream failed after event ${seen}`, { cause })),
      complete: () => (seen === upTo && !hold ? resolve() : fail(new Error(`The stream completed at event ${seen}`))),
    });
  });
  return { done, seen: () => seen, stop: () => subscription.unsubscribe() };
}

/** Follows `count` streams at once. */
export function followMany(transport, count, options) {
  const streams = Array.from({ length: count }, () => follow(transport, options));
  return {
    done: Promise.all(streams.map(({ done }) => done)).then(() => undefined),
    stop: () => streams.splice(0).forEach(({ stop }) => stop()),
  };
}
