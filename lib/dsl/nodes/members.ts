// The proxy behind `ds`, `ds.Type` and `dslVariables()`.

/**
 * Whether promises, `JSON.stringify`, RxJS, a framework or a test runner reads a key to learn what an object is.
 * Such a read must not throw, and must not find a member that the schema does not have.
 *
 * Format 1 of the table lists the types and fields with these names, and no others that lack arguments. So a key that
 * is added here would hide a field of that name in the modules that users have already generated.
 */
export const isProbe = (key: string): boolean =>
  /^(then|toJSON|schedule|ngOnDestroy|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction)$/.test(key) ||
  /^(__(esModule|ng|v_|zone_)|\$\$|@@)/.test(key);

interface Members {
  readonly has: (name: string) => boolean;
  readonly get: (name: string) => object | undefined;
  /** The error for a name that is not a member. */
  readonly unknown: (name: string) => Error;
}

/** Gives an object read-only members that come before its own properties, and makes a misspelt one throw. */
export const withMembers = <Target extends object>(target: Target, members: Members): Target =>
  new Proxy(target, {
    get(_, key): unknown {
      if (typeof key === 'symbol') return Reflect.get(target, key);
      const member = members.get(key);
      if (member) return member;
      if (key in target || isProbe(key)) return Reflect.get(target, key);
      throw members.unknown(key);
    },
    has: (_, key) => (typeof key === 'string' && members.has(key)) || key in target,
    set: () => false,
  });
