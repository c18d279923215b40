/** A seeded stand-in for `Math.random`: Marsaglia's xorshift on 32 bits. */
function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const KINDS = ['cut', 'cut', 'cut', 'reset', 'reset', 'freeze', 'refuse'];

/**
 * One fault for each of `count` connections, which strikes `after` so many bytes from the server. A quarter strike
 * within `handshake` bytes. Together they let `bytes` through at most, so a longer stream meets them all.
 */
export function planFaults({ seed, count, bytes, handshake }) {
  const random = seeded(seed);
  const draws = Array.from({ length: count }, () => {
    const kind = KINDS[Math.floor(random() * KINDS.length)];
    return { kind, early: kind === 'refuse' || random() < 0.25, share: kind === 'refuse' ? 0 : random() };
  });
  const shares = draws.reduce((sum, { early, share }) => sum + (early ? 0 : share), 0);
  return draws.map(({ kind, early, share }) => ({
    kind,
    after: Math.floor(share * (early ? handshake : bytes / shares)),
  }));
}
