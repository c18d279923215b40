import { catchError, ignoreElements, Observable, tap, type MonoTypeOperatorFunction, type Subscriber } from 'rxjs';
import { isLongLived } from '../core/document.js';
import type { GraphQLRequest } from '../core/request.js';
import type { GraphQLResult } from '../core/result.js';
import { amend } from '../errors/attempt.js';
import { TransportError, TransportProtocolError } from '../errors/classes.js';
import { createAssembly, type Assembly } from './assembly.js';
import { isIncrementalPayload, isPatchPayload, isRestart, type Payload } from './payload.js';

/**
 * Each snapshot copies the list that has grown, so one for each payload takes quadratic time. Above this many items, the
 * payloads of a burst share snapshots.
 */
const LONG_LIST = 5000;
/** A burst that goes on still gives a snapshot whenever the list may have grown by this share. That keeps time linear. */
const MAX_SHARED_GROWTH = 0.1;

/**
 * How many turns of the microtask queue without a payload end a burst. Payloads that have already arrived are handed over
 * in one call, or a few promises apart if they come from a web stream or an async generator. No timer is involved, so a
 * burst always ends before the next task, and before a browser can paint.
 */
const QUIET_TURNS = 32;

/** Makes a function to call for each payload, which tells whether that payload continues a burst. */
function burstDetector(onBurstEnd: () => void): () => boolean {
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

interface Merger {
  readonly next: (payload: Payload) => void;
  readonly complete: () => void;
  /** Delivers what has been received, and gives the error to end with. */
  readonly fail: (error: unknown) => unknown;
}

function createMerger(request: GraphQLRequest, output: Subscriber<GraphQLResult>): Merger {
  /** The latest result that came in several payloads. */
  let result: Assembly | undefined;
  let hasNext = false;
  /** How many payloads the next snapshot will cover. */
  let unsentPayloads = 0;
  /** How many snapshots have been emitted of a result that is not finished. */
  let partialResults = 0;
  /** Whether the operation may have several results, as a subscription does. Worked out when it is first needed. */
  let hasEvents: boolean | undefined;
  const continuesBurst = burstDetector(flush);

  function flush(): void {
    if (!result || unsentPayloads === 0) return;
    unsentPayloads = 0;
    partialResults = hasNext ? partialResults + 1 : 0;
    output.next({ ...result.snapshot(), hasNext });
  }

  function belongsTo(current: Assembly, payload: Payload): boolean {
    if (isPatchPayload(payload)) return true;
    // After the end, anything but a second `hasNext: false` is a result of its own.
    if (!hasNext) return Object.keys(payload).join() === 'hasNext';
    if (current.firstData() === undefined) return true;
    hasEvents ??= isLongLived(request);
    // No fragment can be deferred at the root of a subscription, so fresh data is its next event. So are bare errors.
    if (hasEvents) return !payload.data && isIncrementalPayload(payload);
    return !isRestart(payload, current.firstData());
  }

  function emitOrShare(listLength: number): void {
    unsentPayloads++;
    const mayShare = listLength > LONG_LIST && continuesBurst() && unsentPayloads < listLength * MAX_SHARED_GROWTH;
    if (!mayShare || !hasNext) flush();
  }

  function next(payload: Payload): void {
    if (result && !belongsTo(result, payload)) {
      flush();
      result = undefined;
      hasNext = false;
      if (hasEvents) partialResults = 0;
    }
    if (!result && !isIncrementalPayload(payload)) {
      output.next(payload);
      return;
    }

    const isLate = !!result && !hasNext;
    const current = (result ??= createAssembly());
    const hasNews = current.add(payload);
    hasNext = !isLate && !!payload.hasNext;
    const stray = hasNext ? undefined : current.strayPatch();

    // A payload with no news still gives a snapshot, unless that would be empty, a repeat, or a false ending.
    const isEarly = hasNext && current.firstData() === undefined;
    if (hasNews || !(isEarly || isLate || stray)) emitOrShare(current.longestList());
    // The message names the place alone: there is no redactor here, and the patch's data may hold a credential.
    if (stray) throw new TransportProtocolError(`A deferred patch has no place in the result: ${stray}`);
  }

  return {
    next,
    complete: () => {
      if (hasNext) throw new TransportProtocolError('The result ended before its deferred parts came');
    },
    fail: (error) => {
      flush();
      // After `toData()`, retry cannot see `hasNext`, and would take each attempt's first snapshot for progress.
      const mayRecover = error instanceof TransportError && (error.retryable || error.needsCredentials);
      return mayRecover && partialResults > 0 ? amend(error, { partialResults }) : error;
    },
  };
}

/**
 * Turns the payloads of `@defer` and `@stream` into snapshots of the whole result so far. Other results pass untouched.
 *
 * ```
 * --{a, hasNext}--{incremental: b}--|
 * --{a, hasNext}--{a b}-------------|
 * ```
 */
export const mergeIncremental =
  (request: GraphQLRequest): MonoTypeOperatorFunction<GraphQLResult> =>
  (source) =>
    new Observable((output) => {
      const { next, complete, fail } = createMerger(request, output);
      return source
        .pipe(
          tap({ next, complete }),
          catchError((error: unknown) => {
            throw fail(error);
          }),
          ignoreElements(),
        )
        .subscribe(output);
    });
