import { randomUUID } from 'node:crypto';

/** Gives anyone a token for the user whom they name, until `lifetime` has passed. A real server would ask for proof. */
export function createTokens(lifetime) {
  const valid = new Map();

  function expire(token) {
    valid.get(token)?.expiry.abort();
    valid.delete(token);
  }

  return {
    issue(user) {
      const token = randomUUID();
      valid.set(token, { user, expiry: new AbortController() });
      setTimeout(() => expire(token), lifetime).unref();
      return token;
    },
    /** The token's user and the controller of its expiry, or nothing if it is not valid. */
    check: (authorization) => valid.get(String(authorization).replace('Bearer ', '')),
    expireAll: () => [...valid.keys()].forEach(expire),
  };
}
