/** Whether promises, `JSON.stringify`, RxJS, a framework or a test runner reads a key to learn what an object is. */
export const isProbe = (key: string): boolean =>
  /^(then|toJSON|schedule|ngOnDestroy|asymmetricMatch|nodeType|tagName|hasAttribute|_isMockFunction)$/.test(key) ||
  /^(__(esModule|ng|v_|zone_)|\$\$|@@)/.test(key);

interface Members {
  readonly names: () => string[];
  readonly get: (name: string) => unknown;
  /** The error for a name that is not a member. */
  readonly unknown: (name: string) => Error;
}

/** Gives an object read-only members that come before its own properties, and makes a misspelt one throw. */
export const withMembers = <Target extends object>(target: Target, { names, get, unknown }: Members): Target =>
  new Proxy(target, {
    get(_, key) {
      const member = typeof key === 'string' ? get(key) : undefined;
      if (member) return member;
      if (typeof key !== 'string' || key in target || isProbe(key)) return Reflect.get(target, key) as unknown;
      throw unknown(key);
    },
    has: (_, key) => (typeof key === 'string' && names().includes(key)) || key in target,
    set: () => false,
  });
