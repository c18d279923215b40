import type { MonoTypeOperatorFunction } from 'rxjs';

/**
 * For an error, how `retryWithBackoff` runs the wait that follows it. Angular must hear of an error inside its zone,
 * yet a timer started there would keep the application from becoming stable.
 */
export const retryWaits = /* @__PURE__ */ new WeakMap<object, MonoTypeOperatorFunction<unknown>>();

/** The errors of attempts that never got going. However long such an attempt took to fail, it was not a healthy one. */
export const falseStarts = /* @__PURE__ */ new WeakSet();
