// The server's half of hydration. All of its state belongs to one client, and so to one render.
import { inject, TransferState, type StateKey } from '@angular/core';
import { defer, identity, NEVER, pipe, tap, type Observable } from 'rxjs';
import { isLongLived } from '../../core/document.js';
import type { GraphQLRequest, HeaderMap, Transport } from '../../core/request.js';
import { asText, hasNoData, type GraphQLResult } from '../../core/result.js';
import { credentialsIn } from '../../errors/credentials.js';
import { documentKey, encodeResult, handled, queryKey, type Answer, type Layers, type Transfer } from './transfer.js';

/** One query that reached the transport. It has no answer if it failed. */
interface Run {
  answer?: Answer;
}

/** What the render did with one query. */
interface Tally {
  readonly runs: Run[];
  /** How many subscribers got an answer. Under `withSharing` that can be more than there were runs. */
  readers: number;
}

/** A refusal is left for the browser to try: it may be temporary, or due to credentials that only the browser has. */
function isAnswer(result: GraphQLResult): boolean {
  const isRefusal = !result.data || (!!result.errors?.length && hasNoData(result));
  return !isRefusal && !result.hasNext;
}

/** A server may echo what it was sent, in an error or in tracing data. */
function quotesCredentials({ errors, extensions }: GraphQLResult, sent: unknown): boolean {
  if (!errors && !extensions) return false;
  const text = asText([errors, extensions]);
  return credentialsIn(sent).some((credential) => text.includes(credential));
}

/** An answer for each reader. */
function answersOf({ runs, readers }: Tally): Answer[] {
  const answers = runs.flatMap(({ answer }) => answer ?? []);
  const last = answers.at(-1);
  while (last && answers.length < readers) answers.push(last);
  return answers;
}

function record$(next: Transport, request: GraphQLRequest, run: Run): Observable<GraphQLResult> {
  let headers: HeaderMap | undefined;
  const headersGate = pipe(
    request.headersGate ?? identity,
    tap((sent: HeaderMap) => (headers = sent)),
  );
  const note = (result: GraphQLResult): void => {
    const mayWrite = isAnswer(result) && !quotesCredentials(result, { headers, variables: request.variables });
    const json = mayWrite ? encodeResult(result) : undefined;
    run.answer = json === undefined ? undefined : { json, ...(isLongLived(request) && { isOpen: true }) };
  };
  const close = (): void => {
    run.answer &&= { json: run.answer.json };
  };
  return next({ ...request, headersGate }).pipe(tap({ next: note, complete: close }));
}

export function recording(stateKey: StateKey<Transfer>): Layers {
  const tallies = new Map<string, Tally>();
  const started: string[] = [];

  inject(TransferState).onSerialize(stateKey, (): Transfer => {
    const entries = [...tallies].map(([key, tally]) => [key, answersOf(tally)] as const);
    return { answers: Object.fromEntries(entries.filter(([, answers]) => answers.length > 0)), started };
  });

  const tallyOf = (request: GraphQLRequest): Tally | undefined => {
    const key = queryKey(request);
    if (key && !tallies.has(key)) tallies.set(key, { runs: [], readers: 0 });
    return key ? tallies.get(key) : undefined;
  };

  /** The subscription is left to the browser. Whatever waits for its start goes on, so that it is rendered. */
  const postpone$ = (request: GraphQLRequest): Observable<never> => {
    if (request.onStart) started.push(documentKey(request));
    request.onStart?.();
    return NEVER;
  };

  const countReader$ = (next: Transport, request: GraphQLRequest): Observable<GraphQLResult> => {
    let uncounted = tallyOf(request);
    return next(request).pipe(
      tap((result) => {
        if (!uncounted || !isAnswer(result)) return;
        uncounted.readers++;
        uncounted = undefined;
      }),
    );
  };

  return {
    outer: (next) => (request) =>
      defer(() => (request.kind === 'subscription' ? postpone$(request) : countReader$(next, request))),
    inner: (next) => (request) =>
      defer(() => {
        const tally = tallyOf(request);
        if (!tally) return next(handled(request));
        const run: Run = {};
        tally.runs.push(run);
        return record$(next, handled(request), run);
      }),
  };
}
