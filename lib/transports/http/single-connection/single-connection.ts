// graphql-sse's single-connection mode (its PROTOCOL.md): a PUT reserves a stream and gives its token, a GET opens it,
// and each operation is a POST whose results come over that stream.
import { dematerialize, identity, ignoreElements, map, materialize, merge, mergeMap, ReplaySubject, share } from 'rxjs';
import { Subject, take, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import { inSubscribersContext } from '../../../core/async-context.js';
import { callUser } from '../../../core/callbacks.js';
import type { GraphQLRequest, HeaderMap, Transport } from '../../../core/request.js';
import type { GraphQLResult } from '../../../core/result.js';
import { checkOwner, whileOwned } from '../../../errors/user-changed.js';
import { untilAnswered } from '../../ending.js';
import { HttpAttempt } from '../http-attempt.js';
import { encodeRequest, headersOf$ } from '../request/encode.js';
import type { HttpCall } from '../send.js';
import { operation$, type StreamInUse } from './operation.js';
import type { Endpoint } from './request.js';
import { openStream$, type Credentials } from './shared-stream.js';

/** An operation whose credentials have been read. */
interface Prepared {
  readonly headers: HeaderMap;
  readonly call: HttpCall;
}

/** Gives the open stream for some credentials, or opens one. A stream closes with its last subscriber. */
function streamsOf(endpoint: Endpoint): (credentials: Credentials) => Observable<StreamInUse> {
  const streams = new Map<string, Observable<StreamInUse>>();

  const create$ = (key: string, credentials: Credentials): Observable<StreamInUse> => {
    const retire = (): void => {
      if (streams.get(key) === stream$) streams.delete(key);
    };
    const stream$: Observable<StreamInUse> = openStream$(endpoint, credentials).pipe(
      map((stream) => ({ ...stream, keepOpen$: stream$, retire })),
      tap({ error: retire, unsubscribe: retire }),
      share({ connector: () => new ReplaySubject(1) }),
    );
    streams.set(key, stream$);
    return stream$;
  };

  return (credentials) => {
    // One user's events must never travel on a stream that was opened with another's credentials.
    const key = JSON.stringify([credentials.user, credentials.baseUrl, Object.entries(credentials.headers).sort()]);
    return streams.get(key) ?? create$(key, credentials);
  };
}

/** Runs operations with equal headers over one stream. That stream pauses for no one, so `pause$` is left out. */
export function singleConnection(endpoint: Endpoint): Transport {
  const { options } = endpoint;
  const streamFor$ = streamsOf(endpoint);
  let lastId = 0;

  return (request) =>
    HttpAttempt.run$(options, { ...request, pause$: undefined }, (attempt) => {
      const { baseUrl, extensions, headersGate } = request;
      const id = String(++lastId);
      const withId: GraphQLRequest = { ...request, extensions: { ...extensions, operationId: id } };
      const prepare = (headers: HeaderMap): Prepared => ({
        headers,
        call: { ...encodeRequest(withId, 'application/json', headers, options), baseUrl },
      });

      const live$ = new Subject<StreamInUse>();
      // `timeout` covers all three requests, as it covers the one of the other mode.
      const starting$ = live$.pipe(
        take(1),
        inSubscribersContext,
        attempt.deadlines.timeout(),
        tap(({ heardAt }) => {
          attempt.markLive(heardAt);
          callUser(request.onStart);
        }),
        ignoreElements(),
      );

      const run$ = ({ headers, call }: Prepared): Observable<GraphQLResult> => {
        const operationOn$ = (stream: StreamInUse): Observable<GraphQLResult> => {
          const onLive = (): void => live$.next(stream);
          return operation$(endpoint, stream, { id, request, call, decoding: attempt.decoding, onLive });
        };
        // The stream never completes, so the operation's own completion passes it as a value.
        const notifications$ = streamFor$({ user: request.owner?.id, headers, baseUrl }).pipe(
          tap(() => checkOwner(request)),
          mergeMap((stream) => operationOn$(stream).pipe(untilAnswered(request), materialize())),
        );
        return merge(starting$, notifications$).pipe(dematerialize(), inSubscribersContext);
      };

      return headersOf$(options, request).pipe(
        whileOwned(request),
        headersGate ?? identity,
        map(prepare),
        attempt.deadlines.timeout(),
        mergeMap(run$),
      );
    });
}
