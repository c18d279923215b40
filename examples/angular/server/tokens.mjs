import { randomUUID } from 'node:crypto';

/** Gives anyone a token that expires after `lifetime` milliseconds. A real server would ask who they are. */
export function createTokens(lifetime) {
  const valid = new Map();

  function expire(token) {
    valid.get(token)?.abort();
    valid.delete(token);
  }

  return {
    issue() {
      const token = randomUUID();
      valid.set(token, new AbortController());
      setTimeout(() => expire(token), lifetime).unref();
      return token;
    },
    /** A signal of the token's expiry, or nothing if it is not valid. */
    check: (authorization) => valid.get(String(authorization).replace('Bearer ', ''))?.signal,
    expireAll: () => [...valid.keys()].forEach(expire),
  };
}
