// The browser's half of hydration.
import { ApplicationRef, DestroyRef, inject, NgZone, TransferState, type StateKey } from '@angular/core';
import { asapScheduler, auditTime, concat, defer, EMPTY, filter, finalize, ignoreElements, merge, of } from 'rxjs';
import { ReplaySubject, Subject, switchMap, take, tap, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import type { GraphQLRequest, Transport } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { keepOutOfZone } from '../zone.js';
import { decodeResult, documentKey, handled, queryKey, type Answer, type Layers, type Transfer } from './transfer.js';

/** Hydration ends by then in an application that never becomes stable. */
const MAX_DURATION = 10_000;

/** Calls `end` once the application has been bootstrapped and is stable. What is unused by then would only grow stale. */
function whenHydrated(end: () => void): void {
  const application = inject(ApplicationRef);
  const zone = inject(NgZone);
  const stable$ = application.isStable.pipe(
    keepOutOfZone(zone),
    // Angular 19 reports stability in the middle of bootstrapping, before it lists the root component.
    auditTime(0, asapScheduler),
    filter((isStable) => isStable && application.components.length > 0),
  );
  const subscription = merge(stable$, timer(MAX_DURATION)).pipe(take(1), keepOutOfZone(zone)).subscribe(end);
  inject(DestroyRef).onDestroy(() => subscription.unsubscribe());
}

/**
 * Calls `onStart` at once, as the server did, so that whatever waits for it renders the same. It is called again for
 * the real start, but not before the server's answers are gone: a query that it prompts must get fresh data.
 *
 * ```
 * transport  -----start--a-----b--
 * answers    --------------gone
 * result     start-------a-start-b
 * ```
 */
function startTwice$(next: Transport, request: GraphQLRequest, gone$: Observable<void>): Observable<GraphQLResult> {
  const starts$ = new Subject<void>();
  const realStarts$ = starts$.pipe(
    switchMap(() => gone$),
    tap(() => request.onStart?.()),
    ignoreElements(),
  );
  request.onStart?.();
  const results$ = next({ ...request, onStart: () => starts$.next() }).pipe(finalize(() => starts$.complete()));
  return merge(realStarts$, results$);
}

export function replaying(stateKey: StateKey<Transfer>): Layers {
  const state = inject(TransferState);
  const transfer = state.get<Transfer>(stateKey, { answers: {}, started: [] });
  state.remove(stateKey);

  const answers = new Map(Object.entries(transfer.answers));
  let started = transfer.started;
  const answersGone$ = new ReplaySubject<void>(1);

  const noteIfGone = (): void => {
    if (answers.size > 0) return;
    answersGone$.next();
    answersGone$.complete();
  };

  const end = (): void => {
    answers.clear();
    started = [];
    noteIfGone();
  };

  noteIfGone();
  if (answers.size > 0 || started.length > 0) whenHydrated(end);

  const takeAnswer = (request: GraphQLRequest): Answer | undefined => {
    const key = answers.size > 0 ? queryKey(request) : undefined;
    if (!key) return undefined;
    const answer = answers.get(key)?.shift();
    if (answers.get(key)?.length === 0) answers.delete(key);
    return answer;
  };

  const takeStart = (request: GraphQLRequest): boolean => {
    const index = started.length > 0 ? started.indexOf(documentKey(request)) : -1;
    if (index >= 0) started.splice(index, 1);
    return index >= 0;
  };

  return {
    outer: (next) => (request) =>
      defer(() => {
        // The server's answers cannot hold what a mutation changes.
        if (request.kind === 'mutation') end();
        if (request.kind === 'subscription' && request.onStart && (takeStart(request) || answers.size > 0)) {
          return startTwice$(next, request, answersGone$);
        }
        // `withPersistedQueries` would first await a hash, and the page would be blank meanwhile.
        const mayBeAnswered = request.kind === 'query' && request.hydrate !== false && answers.size > 0;
        return next(mayBeAnswered ? { ...request, omitQuery: false } : request);
      }),
    inner: (next) => (request) =>
      defer(() => {
        const answer = takeAnswer(request);
        if (!answer) return next(handled(request));
        if (!answer.isOpen) request.onStart?.();
        const rest$ = answer.isOpen ? defer(() => next(handled(request))) : EMPTY;
        return concat(of(decodeResult(answer.json)).pipe(finalize(noteIfGone)), rest$);
      }),
  };
}
