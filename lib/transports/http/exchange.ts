// Sends one operation's call, and reads the reply as its media type says: a stream, or one piece.
import { map, mergeMap, type Observable } from 'rxjs';
import { isIncremental, isLongLived } from '../../core/document.js';
import type { GraphQLRequest } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import type { TransportErrorOptions } from '../../errors/classes.js';
import { untilAnswered } from '../ending.js';
import type { HttpCall, HttpReply, Send } from './call.js';
import type { HttpAttempt } from './http-attempt.js';
import type { Negotiation } from './request/accept.js';
import { isForDeferOnly, isStream, isSuccess } from './response/media-type.js';
import { cannotStream, emit$, outcomeOf, type Outcome } from './response/outcome.js';
import { readWhole$ } from './response/whole-reply.js';
import { parseStream } from './streams/pipelines.js';

interface Context {
  readonly request: GraphQLRequest;
  readonly attempt: HttpAttempt;
  readonly accepts: Negotiation;
  readonly send: Send;
}

const streams = (reply: HttpReply): boolean => isSuccess(reply) && isStream(reply);

const wouldCutShort = ({ request }: Context, reply: HttpReply): boolean =>
  request.kind === 'subscription' && isForDeferOnly(reply) && !isIncremental(request);

function readStream$(
  { request, attempt, accepts }: Context,
  call: HttpCall,
  reply: HttpReply,
): Observable<GraphQLResult> {
  if (request.kind === 'subscription') accepts.onStream(call.headers.accept);
  if (isLongLived(request)) attempt.markLive();
  attempt.callUser(request.onStart);
  const { idle, onHeartbeat } = attempt.deadlines.idleStream();
  return reply.body$.pipe(idle, parseStream(reply, { ...attempt.decoding, onHeartbeat }), untilAnswered(request));
}

const readOutcome$ = ({ request, attempt }: Context, reply: HttpReply): Observable<Outcome> =>
  readWhole$(reply, attempt).pipe(map((whole) => outcomeOf(whole, request, attempt.decoding)));

/**
 * Asks again with another `Accept` header. If that brings no stream either, the first outcome stands: the second is
 * often only a complaint about the header. An outage or expired credentials are news, however.
 */
function renegotiate$(context: Context, call: HttpCall, first: Outcome): Observable<GraphQLResult> {
  return context.attempt.send$(context.send, call).pipe(
    mergeMap((reply) => {
      if (wouldCutShort(context, reply)) return emit$(first);
      if (streams(reply)) {
        context.attempt.showHead(reply);
        return readStream$(context, call, reply);
      }
      return readOutcome$(context, reply).pipe(mergeMap((second) => emit$(isOutage(second) ? second : first)));
    }),
  );
}

/** Not under 500: a server may well stumble over a header that it did not expect, and would do so every time. */
function isOutage({ error }: Outcome): boolean {
  const { retryable, needsCredentials, status }: TransportErrorOptions = error ?? {};
  return !!needsCredentials || (!!retryable && status !== 500);
}

export function exchange$(context: Context, call: HttpCall): Observable<GraphQLResult> {
  const { request, attempt, accepts, send } = context;
  const isSubscription = request.kind === 'subscription';

  const settle$ = (outcome: Outcome): Observable<GraphQLResult> => {
    const accept = isSubscription && accepts.alternativeTo(call.headers.accept, outcome);
    return accept ? renegotiate$(context, { ...call, headers: { ...call.headers, accept } }, outcome) : emit$(outcome);
  };

  return attempt.send$(send, call).pipe(
    mergeMap((reply) => {
      attempt.showHead(reply);
      if (wouldCutShort(context, reply)) return settle$({ error: cannotStream('it answered as for @defer') });
      if (streams(reply)) return readStream$(context, call, reply);
      // A subscription that is answered in one piece has not started.
      if (isSuccess(reply) && !isSubscription) attempt.callUser(request.onStart);
      return readOutcome$(context, reply).pipe(mergeMap(settle$));
    }),
  );
}
