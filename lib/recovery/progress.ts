// How retry and token refresh follow an operation's attempts: what counts as progress, and when an attempt has stopped.
import { defer, tap } from 'rxjs';
import type { Transport } from '../core/request.js';
import { isDatalessResult, isObject } from '../core/result.js';
import { factsOf } from '../errors/retry-hints.js';
import { checkOwner } from '../errors/user-changed.js';

/** An attempt that gets only as far as a part of its result, or a result with no fields, would do the same for ever. */
function isProgress(value: unknown): boolean {
  if (!isObject(value)) return true;
  if (value.hasNext === true) return false;
  return !isDatalessResult(value) || (!value.errors && Object.keys(value.data ?? {}).length > 0);
}

/** Measures what one attempt, or several in a row, achieved. Time before the start and a final silence do not count. */
export class Progress {
  /** The longest time for which one of the attempts was a live stream. */
  liveFor = 0;
  /** How many of the values were snapshots of a deferred result that was never finished. */
  partialResults = 0;

  private values = 0;
  private hasProgressValue = false;

  /** The error's `partialResults` are needed here because `toData()` hides `hasNext` from an operator that follows it. */
  get hasValue(): boolean {
    return this.hasProgressValue && this.values > this.partialResults;
  }

  noteValue(value: unknown): void {
    this.values++;
    this.hasProgressValue ||= isProgress(value);
  }

  noteLive(liveFor: number): void {
    this.liveFor = Math.max(this.liveFor, liveFor);
  }

  /** Notes the end of an attempt. `duration` stands in for the `liveFor` of an error that has none. */
  noteEnd(error: unknown, duration: number): void {
    const { liveFor = duration, partialResults = 0 } = factsOf(error);
    this.noteLive(liveFor);
    this.partialResults += partialResults;
  }

  /** Whether there was a value, or a stream that stayed live for this long. */
  reaches(liveFor: number): boolean {
    return this.hasValue || this.liveFor >= liveFor;
  }
}

/**
 * Whatever starts an attempt, or hides the end of one, sends through this. It refuses a request whose user has changed.
 * When `next` ends it calls the request's `onStop`, unless something further in has already done so.
 */
export const asAttempt =
  (next: Transport): Transport =>
  (request) => {
    if (!request.onStop && !request.owner) return next(request);
    return defer(() => {
      checkOwner(request);
      if (!request.onStop) return next(request);
      let isReported = false;
      const onStart = (): void => {
        isReported = false;
        request.onStart?.();
      };
      const onStop = (error?: unknown): void => {
        isReported = true;
        request.onStop?.(error);
      };
      const report = (error?: unknown): void => {
        if (!isReported) onStop(error);
      };
      return defer(() => next({ ...request, onStart, onStop })).pipe(tap({ error: report, complete: report }));
    });
  };
