// A retry operator outside the client sees nothing of an operation but its values and its error. What else it must know
// travels on that error.
import { identity, Observable, pipe, type MonoTypeOperatorFunction } from 'rxjs';
import type { TransportError, TransportErrorOptions } from './classes.js';

export interface RetryHints extends Pick<TransportErrorOptions, 'liveFor' | 'partialResults'> {
  /** Is applied to the wait before the retry, and may end it with an error. */
  readonly aroundWait?: MonoTypeOperatorFunction<unknown>;
}

const HINTS = /* @__PURE__ */ Symbol.for('rxgql.retryHints');

interface Hinted {
  [HINTS]?: RetryHints;
}

/** What an error says about its attempt, overridden by its hints. An error that is not rxgql's may say nothing. */
export function factsOf(error: unknown): TransportErrorOptions & RetryHints {
  const {
    retryable,
    retryAfter,
    mayHaveRun,
    liveFor,
    partialResults,
    [HINTS]: hints,
  } = Object(error) as TransportError & Hinted;
  return { retryable, retryAfter, mayHaveRun, liveFor, partialResults, ...hints };
}

/**
 * Fails with an error that carries hints, on top of those from further in. It carries them only while it is being
 * delivered, since the same object may be the user's own, or may reach other operations too.
 */
export const failWithHints$ = (error: unknown, hints: RetryHints): Observable<never> =>
  new Observable((subscriber) => {
    const hinted = Object(error) as Hinted;
    const before = hinted[HINTS];
    const aroundWait = pipe(before?.aroundWait ?? identity, hints.aroundWait ?? identity);
    // An ordinary, enumerable property, so that a copy of the error carries it too. A frozen error refuses it.
    Reflect.set(hinted, HINTS, { ...before, ...hints, aroundWait });
    subscriber.error(error);
    if (before) Reflect.set(hinted, HINTS, before);
    else Reflect.deleteProperty(hinted, HINTS);
  });
