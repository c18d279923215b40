import { now } from './deadline.js';

/** Twice the slowest default heartbeat of any known server (async-graphql's 30 s), and the margin. */
const SHORTEST_LIMIT = 65_000;
const MARGIN = 5000;

/**
 * Works out the default deadline for a link's silence. Call the result at each heartbeat; it gives the limit from then
 * on. That allows for one heartbeat to go missing, since Spring skips the one that follows an event.
 */
export function heartbeatPace(): () => number {
  let beatAt = now();
  let previousGap = 0;
  return () => {
    const gap = now() - beatAt;
    // The longer of two gaps: heartbeats that a proxy held back arrive together.
    const interval = Math.max(gap, previousGap);
    beatAt += gap;
    previousGap = gap;
    return Math.max(2 * interval + MARGIN, SHORTEST_LIMIT);
  };
}
