import { catchError, defer, mergeMap, of, tap, throwError, type Observable } from 'rxjs';
import { diagnose } from '#diagnose';
import { afterSending } from '../../../errors/old-failure.js';
import { hasFiles } from '../../../operation/variables.js';
import { isIncremental } from '../../../document/find-operation.js';
import { checkNumbers } from '../../../support/limits.js';
import type { GraphQLRequest, HeaderMap, Transport } from '../../../operation/request.js';
import { isResult, type GraphQLResult } from '../../../operation/result.js';
import { isSubscription } from '../../split.js';
import { batchQueue } from './batch-queue.js';
import { deadlines } from '../deadlines.js';
import { ACCEPT_JSON, httpParams, postJson } from '../request/encode.js';
import { exchange, headersOf$ } from '../exchange.js';
import { httpTransport } from '../http-transport.js';
import type { HttpTransportOptions } from '../options.js';
import { sendWithFetch } from '../send.js';
import { readJson$ } from '../response/whole-body.js';

export interface HttpBatchTransportOptions extends Omit<HttpTransportOptions, 'useGet'> {
  /** The most operations in one request. Default: 10. */
  readonly maxSize?: number;
  /** How many milliseconds the first operation waits for others. Default: 10. */
  readonly window?: number;
}

const goesAlone = (request: GraphQLRequest): boolean =>
  isSubscription(request) || isIncremental(request) || hasFiles(request);

/**
 * Like `httpTransport`, but sends queries and mutations that start together, and have equal headers, as one JSON array.
 * Subscriptions, uploads and deferred queries go alone.
 */
export function httpBatchTransport({ maxSize = 10, window = 10, ...options }: HttpBatchTransportOptions): Transport {
  checkNumbers({ maxSize, window });
  const alone = httpTransport(options);
  const enqueue = batchQueue<{ text: string }, GraphQLResult>(maxSize, window);

  const sendBatch = (headers: HeaderMap, items: { text: string }[]): Observable<GraphQLResult[]> => {
    const call = postJson(options.url, ACCEPT_JSON, headers, `[${items.map((item) => item.text).join()}]`);
    const expected = `a list of ${items.length} results; is batching enabled on the server?`;
    const isBatch = (body: unknown): boolean =>
      Array.isArray(body) && body.length === items.length && body.every(isResult);
    // As a query: whether a failure may be retried is decided below, for each operation on its own.
    return exchange(options, sendWithFetch(options), 'query', of(call), (reply, { timeout }) =>
      readJson$({ ...reply, body$: reply.body$.pipe(timeout()) }, options, expected, isBatch),
    ) as Observable<GraphQLResult[]>;
  };

  const batched = (request: GraphQLRequest, headers: HeaderMap): Observable<GraphQLResult> =>
    enqueue(
      JSON.stringify(Object.entries(headers).sort()),
      // Encoded now, so that variables which cannot be encoded fail their own operation alone.
      { text: (options.json ?? JSON).stringify(httpParams(request)) },
      (items) => sendBatch(headers, items),
    ).pipe(
      catchError((error: unknown) => throwError(() => (diagnose(error).unsent ? error : afterSending(error, request)))),
      tap(() => request.onStart?.()),
    );

  return (request) =>
    defer(() =>
      goesAlone(request)
        ? alone(request)
        : headersOf$(options, request).pipe(
            deadlines(options).timeout(),
            mergeMap((headers) => batched(request, headers)),
          ),
    );
}
