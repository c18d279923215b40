import { now } from '../../errors/deadline.js';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 2000;
/** Failures that are further apart than this count as separate outages. */
const SAME_OUTAGE = 10_000;

/** Spaces the attempts to connect, so that any number of retrying operations share a few of them. */
export interface Pacing {
  readonly noteFailure: () => void;
  /** How long the next attempt must still wait. */
  readonly remainingPause: () => number;
  readonly reset: () => void;
}

/** An acknowledgement does not reset the pause, since a server may accept each socket and close it at once. */
export function createPacing(): Pacing {
  let failedAt = -Infinity;
  let pause = 0;
  return {
    noteFailure: () => {
      pause = now() - failedAt > SAME_OUTAGE ? FIRST_PAUSE : Math.min(pause * 2, LONGEST_PAUSE);
      failedAt = now();
    },
    // No more than the whole pause, in case the clock was set back.
    remainingPause: () => Math.min(failedAt + pause - now(), pause),
    reset: () => {
      failedAt = -Infinity;
    },
  };
}
