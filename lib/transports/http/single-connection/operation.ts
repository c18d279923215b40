// One operation on an open stream: a POST starts it, and a DELETE stops it.
import { catchError, concat, defer, delay, dematerialize, EMPTY, finalize, ignoreElements, materialize } from 'rxjs';
import { merge, mergeMap, ReplaySubject, take, takeUntil, tap, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import { mergeHeaders } from '../../../core/headers.js';
import { withQueryString, type GraphQLRequest } from '../../../core/request.js';
import type { GraphQLResult } from '../../../core/result.js';
import type { Redact } from '../../../errors/redact.js';
import type { Outcome } from '../response/oddities.js';
import { emit$, outcomeOf } from '../response/outcome.js';
import type { WholeReply } from '../response/whole-reply.js';
import type { HttpCall } from '../send.js';
import { redactorOf, type Decoding } from '../streams/stage.js';
import { throwTransportErrors } from '../streams/throw-transport-errors.js';
import { inOnePiece, request$, streamUnknown, type Endpoint } from './request.js';
import type { SharedStream } from './shared-stream.js';

const ACCEPTED = 202;
const NOT_FOUND = 404;

/** How long the POST of an operation whose subscriber has left is still waited for. */
const ABANDONED_POST_TIME = 2000;

export interface Operation {
  readonly id: string;
  readonly request: GraphQLRequest;
  /** The request that starts it, as yet without the stream's token. */
  readonly call: HttpCall;
  readonly decoding: Decoding;
  /** Called at each sign that the operation is running. Its first event may overtake the answer to its POST. */
  readonly onLive: () => void;
}

/** A stream as one of its operations uses it. */
export interface StreamInUse extends SharedStream {
  /** The stream stays open while this has a subscriber. */
  readonly keepOpen$: Observable<unknown>;
  /** Lets no further operation join the stream. */
  readonly retire: () => void;
}

type Answer = 'accepted' | Outcome;

function post$(endpoint: Endpoint, stream: StreamInUse, { request, call }: Operation): Observable<Answer> {
  const interpret = (reply: WholeReply, decoding: Decoding): Answer => {
    if (reply.status === ACCEPTED) return 'accepted';
    const lacksStream = reply.status === NOT_FOUND && /stream/i.test(reply.text);
    if (!lacksStream) return outcomeOf(reply, request, decoding);
    stream.retire();
    throw streamUnknown();
  };
  const headers = mergeHeaders(call.headers, stream.tokenHeader, { accept: 'application/json' });
  return request$(endpoint, { ...call, headers }, inOnePiece(interpret), request.extensions);
}

function delete$(endpoint: Endpoint, stream: SharedStream, { id, call }: Operation): Observable<unknown> {
  const url = withQueryString(endpoint.options.url, `operationId=${id}`);
  const headers = mergeHeaders(call.headers, stream.tokenHeader, { 'content-type': undefined });
  const request = { url, baseUrl: call.baseUrl, method: 'DELETE', headers } as const;
  return request$(
    endpoint,
    request,
    inOnePiece(() => undefined),
  );
}

const ignoringFailure$ = (source$: Observable<unknown>): Observable<never> =>
  source$.pipe(
    ignoreElements(),
    catchError(() => EMPTY),
  );

export const operation$ = (endpoint: Endpoint, stream: StreamInUse, operation: Operation): Observable<GraphQLResult> =>
  defer(() => {
    const { id, decoding, onLive } = operation;
    const answer$ = new ReplaySubject<Answer>();
    const left$ = new ReplaySubject<void>(1);
    let isComplete = false;

    // The requests outlive the subscriber. If the DELETE or the stream's end overtook the POST, the server would start
    // the operation afterwards and never stop it.
    const sendRequests = (): void => {
      const posted$ = post$(endpoint, stream, operation).pipe(
        tap({ next: (answer) => answer$.next(answer), error: (error: unknown) => answer$.error(error) }),
        takeUntil(left$.pipe(delay(ABANDONED_POST_TIME))),
      );
      const running$ = concat(ignoringFailure$(posted$), left$.pipe(take(1))).pipe(
        takeUntil(ignoringFailure$(stream.keepOpen$)),
      );
      // Operations often end together. The timer lets the last one close the stream, which spares all their DELETEs.
      const stopped$ = defer(() => (isComplete ? EMPTY : timer(0))).pipe(
        mergeMap(() => delete$(endpoint, stream, operation)),
      );
      // No one is left to hear of a failed DELETE, and the server stops the operation with the stream.
      concat(running$, ignoringFailure$(stopped$)).pipe(takeUntil(stream.ended$)).subscribe();
    };

    const redact: Redact = (text) => stream.redact(redactorOf(decoding)(text));
    const eventDecoding: Decoding = { ...decoding, redact };
    operation.request.onRedactor?.(redact);
    const events$ = stream
      .messagesFor$(id)
      .pipe(
        tap({ next: onLive, complete: () => (isComplete = true) }),
        throwTransportErrors(eventDecoding),
        materialize(),
      );
    const refusal$ = answer$.pipe(
      mergeMap((answer) => {
        if (answer !== 'accepted') return emit$(answer).pipe(materialize());
        onLive();
        return EMPTY;
      }),
    );

    // Whichever of the two completes ends the operation, so each completion passes `merge` as a value.
    return merge(events$, refusal$, EMPTY.pipe(tap({ subscribe: sendRequests }))).pipe(
      dematerialize(),
      finalize(() => left$.next()),
    );
  });
