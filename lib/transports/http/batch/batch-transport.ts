import { catchError, defer, EMPTY, identity, ignoreElements, map, merge, mergeAll, mergeMap, of, Subject } from 'rxjs';
import { take, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import { inSubscribersContext } from '../../../core/async-context.js';
import { callUser } from '../../../core/callbacks.js';
import { isIncremental } from '../../../core/document.js';
import { checkNumbers } from '../../../core/options.js';
import type { GraphQLRequest, HeaderMap, OperationKind, Transport } from '../../../core/request.js';
import { isObject, toResult, type GraphQLResult } from '../../../core/result.js';
import { sendingOrder, type SendingOrder } from '../../../core/sending-order.js';
import { checkVariables, hasFiles } from '../../../core/variables.js';
import { attemptError } from '../../../errors/attempt.js';
import { statusError } from '../../../errors/quoting.js';
import type { Redact } from '../../../errors/redact.js';
import { whileOwned } from '../../../errors/user-changed.js';
import { isSubscription } from '../../split.js';
import { HttpAttempt } from '../http-attempt.js';
import { httpTransport } from '../http-transport.js';
import type { HttpTransportOptions } from '../options.js';
import { ACCEPT_JSON } from '../request/accept.js';
import { headersOf$, httpParams, postJson } from '../request/encode.js';
import { mayHoldValue } from '../response/media-type.js';
import type { Outcome } from '../response/oddities.js';
import { resultOutcome } from '../response/outcome.js';
import { unexpectedReply, type WholeReply } from '../response/whole-reply.js';
import { sendWithFetch } from '../send.js';
import { redactorOf, type Decoding } from '../streams/stage.js';
import { batchQueue } from './batch-queue.js';

export interface HttpBatchTransportOptions extends Omit<HttpTransportOptions, 'useGet'> {
  /** The most operations in one request. Default: 10. */
  readonly maxSize?: number;
  /** How many milliseconds the first operation waits for others. Default: 10. */
  readonly window?: number;
}

/** An operation that waits for its batch. */
interface Entry {
  readonly request: GraphQLRequest;
  readonly headers: HeaderMap;
  readonly text: string;
  /** Emits when its batch leaves. */
  readonly departure$: Subject<void>;
}

/** One operation's result, or its error. */
type Answer$ = Observable<GraphQLResult>;

const goesAlone = (request: GraphQLRequest): boolean =>
  isSubscription(request) || isIncremental(request) || hasFiles(request);

/** Only operations that would be sent alike may share a request: one user's must never travel with another's token. */
const batchKeyOf = ({ request, headers }: Entry): string =>
  JSON.stringify([request.owner?.id, request.baseUrl, Object.entries(headers).sort()]);

/** Reads an operation's credentials and encodes it, so that a mistake in either fails that operation alone. */
const prepare$ = (options: HttpTransportOptions, request: GraphQLRequest, inOrder: SendingOrder): Observable<Entry> =>
  HttpAttempt.run$(options, request, (attempt) =>
    headersOf$(options, request).pipe(
      inOrder(request),
      whileOwned(request),
      request.headersGate ?? identity,
      map((headers) => {
        checkVariables(request, 'A batch', options.json);
        return {
          request,
          headers,
          text: (options.json ?? JSON).stringify(httpParams(request)),
          departure$: new Subject<void>(),
        };
      }),
      attempt.deadlines.timeout(),
    ),
  );

/** Absinthe wraps each result in `payload`. */
const resultOf = (entry: unknown): GraphQLResult | undefined =>
  toResult(isObject(entry) && 'payload' in entry ? entry.payload : entry);

/** The results in the reply to a batch of `size` operations, under any status. Any other reply is the error of them all. */
function resultsIn(reply: WholeReply, size: number, decoding: Decoding): GraphQLResult[] {
  const { body } = reply;
  const entries: unknown[] = Array.isArray(body) ? body : [];
  const results = entries.map(resultOf).filter((result) => result !== undefined);
  if (entries.length === size && results.length === size) return results;

  const refusal = mayHoldValue(reply) ? toResult(body) : undefined;
  const outage = refusal && resultOutcome(refusal, 'query', redactorOf(decoding)).error;
  throw outage ?? unexpectedReply(reply, `a list of ${size} results; is batching enabled on the server?`, decoding);
}

/** One operation's error can set the status of a whole batch. So a failing status is only for the entries with errors. */
function entryOutcome(reply: WholeReply, result: GraphQLResult, redact: Redact): Outcome {
  const hasFailed = !mayHoldValue(reply) && !!result.errors?.length;
  return hasFailed
    ? { error: statusError({ ...reply, body: result }, redact) }
    : resultOutcome(result, 'query', redact);
}

/** Sends entries with one key, and emits an answer for each. One failure gives each its own error: a mutation's differs. */
function send$(options: HttpTransportOptions, { headers, request }: Entry, entries: Entry[]): Observable<Answer$[]> {
  const body = `[${entries.map((entry) => entry.text).join()}]`;
  const call = { ...postJson(options.url, ACCEPT_JSON, headers, body), baseUrl: request.baseUrl };
  const extensions = { batch: entries.map((entry) => entry.request.extensions) };

  return HttpAttempt.run$(options, { kind: 'query', extensions }, (attempt) => {
    const answer$ = (reply: WholeReply, result: GraphQLResult, kind?: OperationKind): Answer$ => {
      const { error } = entryOutcome(reply, result, attempt.decoding.redact);
      return error ? attempt.fail$(error, kind, result) : of(result);
    };

    return attempt.send$(sendWithFetch(options), call).pipe(
      mergeMap((reply) => {
        attempt.showHead(reply);
        return attempt.readWhole$(reply);
      }),
      map((reply) =>
        resultsIn(reply, entries.length, attempt.decoding).map((result, index) =>
          answer$(reply, result, entries[index]?.request.kind),
        ),
      ),
      catchError((error: unknown) => of(entries.map((entry) => attempt.fail$(error, entry.request.kind)))),
    );
  });
}

/**
 * Like `httpTransport`, but sends queries and mutations that start together, and have equal headers, as one JSON array.
 * Subscriptions, uploads, and deferred queries go alone.
 */
export function httpBatchTransport({ maxSize = 10, window = 10, ...options }: HttpBatchTransportOptions): Transport {
  checkNumbers({ maxSize, window });
  const alone = httpTransport(options);
  const inOrder = sendingOrder();
  const enqueue = batchQueue<Entry, Answer$>(maxSize, window);

  const depart$ = (first: Entry, entries: Entry[]): Observable<Answer$[]> => {
    for (const { departure$ } of entries) departure$.next();
    return first.request.owner?.hasChanged() ? EMPTY : send$(options, first, entries);
  };

  const answerTo$ = (entry: Entry): Observable<Answer$> =>
    merge(
      entry.departure$.pipe(take(1), whileOwned(entry.request), ignoreElements()),
      enqueue(batchKeyOf(entry), entry, (entries) => depart$(entry, entries)),
    );

  const batched: Transport = (request) =>
    prepare$(options, request, inOrder).pipe(
      mergeMap(answerTo$),
      mergeAll(),
      inSubscribersContext,
      // An error from `onStart` comes after the server has run the operation.
      tap(() => {
        try {
          callUser(request.onStart);
        } catch (error) {
          throw attemptError(error, { kind: request.kind, hasLeft: true });
        }
      }),
    );

  return (request) => defer(() => (goesAlone(request) ? alone : batched)(request));
}
