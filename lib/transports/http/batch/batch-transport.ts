import { catchError, defer, identity, map, mergeAll, mergeMap, of, tap, type Observable } from 'rxjs';
import { isIncremental } from '../../../core/document.js';
import { checkNumbers } from '../../../core/options.js';
import type { GraphQLRequest, HeaderMap, Transport } from '../../../core/request.js';
import { isObject, toResult, type GraphQLResult } from '../../../core/result.js';
import { checkVariables, hasFiles } from '../../../core/variables.js';
import { isSubscription } from '../../split.js';
import { HttpAttempt } from '../http-attempt.js';
import { httpTransport } from '../http-transport.js';
import type { HttpTransportOptions } from '../options.js';
import { ACCEPT_JSON } from '../request/accept.js';
import { headersOf$, httpParams, postJson } from '../request/encode.js';
import { mayHoldValue } from '../response/media-type.js';
import { answerOutcome, type Outcome } from '../response/outcome.js';
import { readWhole$, unexpectedReply, type WholeReply } from '../response/whole-reply.js';
import { sendWithFetch } from '../send.js';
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
}

/** One operation's result, or its error. */
type Answer$ = Observable<GraphQLResult>;

const goesAlone = (request: GraphQLRequest): boolean =>
  isSubscription(request) || isIncremental(request) || hasFiles(request);

/** Only operations that would be sent alike may share a request: one user's must never travel with another's token. */
const batchKeyOf = ({ request, headers }: Entry): string =>
  JSON.stringify([request.baseUrl, Object.entries(headers).sort()]);

/** Reads an operation's credentials and encodes it, so that a mistake in either fails that operation alone. */
const prepare$ = (options: HttpTransportOptions, request: GraphQLRequest): Observable<Entry> =>
  HttpAttempt.run$(options, request, (attempt) =>
    headersOf$(options, request).pipe(
      request.headersGate ?? identity,
      map((headers) => {
        checkVariables(request, 'A batch', options.json);
        return { request, headers, text: (options.json ?? JSON).stringify(httpParams(request)) };
      }),
      attempt.preparing(),
    ),
  );

/** Absinthe wraps each result in `payload`. */
const resultOf = (entry: unknown): GraphQLResult | undefined =>
  toResult(isObject(entry) && 'payload' in entry ? entry.payload : entry);

/** The results in the reply to a batch of `size` operations. Any other reply is thrown as the error of them all. */
export function readBatch(reply: WholeReply, size: number, decoding: HttpAttempt['decoding']): Outcome[] {
  const { body } = reply;
  const entries: unknown[] = mayHoldValue(reply) && Array.isArray(body) ? body : [];
  const results = entries.map(resultOf).filter((result) => result !== undefined);
  if (entries.length === size && results.length === size) {
    return results.map((result) => answerOutcome(result, decoding.redact));
  }
  const refusal = mayHoldValue(reply) ? toResult(body) : undefined;
  const outage = refusal && answerOutcome(refusal, decoding.redact).error;
  throw outage ?? unexpectedReply(reply, `a list of ${size} results; is batching enabled on the server?`, decoding);
}

/** Sends entries with one key, and emits an answer for each. One failure gives each its own error: a mutation's differs. */
function send$(options: HttpTransportOptions, { headers, request }: Entry, entries: Entry[]): Observable<Answer$[]> {
  const body = `[${entries.map((entry) => entry.text).join()}]`;
  const call = { ...postJson(options.url, ACCEPT_JSON, headers, body), baseUrl: request.baseUrl };
  const extensions = { batch: entries.map((entry) => entry.request.extensions) };

  return HttpAttempt.run$(options, { kind: 'query', extensions }, (attempt) => {
    const answer$ = (
      { request: { kind } }: Entry,
      { result, error }: { result?: GraphQLResult; error?: unknown } = {},
    ): Answer$ => (result ? of(result) : attempt.fail$(error, kind));

    return attempt.send$(sendWithFetch(options), call).pipe(
      mergeMap((reply) => {
        attempt.showHead(reply);
        return readWhole$(reply, attempt);
      }),
      map((reply) => readBatch(reply, entries.length, attempt.decoding)),
      map((outcomes) => entries.map((entry, index) => answer$(entry, outcomes[index]))),
      catchError((error: unknown) => of(entries.map((entry) => answer$(entry, { error })))),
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
  const enqueue = batchQueue<Entry, Answer$>(maxSize, window);

  const batched: Transport = (request) =>
    prepare$(options, request).pipe(
      mergeMap((entry) => enqueue(batchKeyOf(entry), entry, (entries) => send$(options, entry, entries))),
      mergeAll(),
      tap(() => request.onStart?.()),
    );

  return (request) => defer(() => (goesAlone(request) ? alone : batched)(request));
}
