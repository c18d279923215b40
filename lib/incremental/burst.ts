/**
 * How many turns of the microtask queue without a payload end a burst. Payloads that have already arrived are handed over
 * in one call, or a few promises apart if they come from a web stream or an async generator. No timer is involved, so a
 * burst always ends before the next task, and before a browser can paint.
 */
const QUIET_TURNS = 32;

/** Makes a function to call for each payload, which tells whether that payload continues a burst. */
export function burstDetector(onBurstEnd: () => void): () => boolean {
  let turnsLeft = 0;

  function countDown(): void {
    turnsLeft--;
    if (turnsLeft > 0) void Promise.resolve().then(countDown);
    else onBurstEnd();
  }

  return () => {
    const isInBurst = turnsLeft > 0;
    turnsLeft = QUIET_TURNS;
    if (!isInBurst) countDown();
    return isInBurst;
  };
}
