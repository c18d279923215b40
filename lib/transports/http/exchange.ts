// Sends one operation's call, and reads the reply as its media type says: a stream, or one piece.
import { map, mergeMap, of, type Observable } from 'rxjs';
import { callUser } from '../../core/callbacks.js';
import { isLongLived } from '../../core/document.js';
import type { GraphQLRequest } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { untilAnswered } from '../ending.js';
import type { HttpAttempt } from './http-attempt.js';
import { outcomeToReport, type Negotiation } from './request/accept.js';
import { isStream, isSuccess } from './response/media-type.js';
import { oddOutcome, type Outcome } from './response/oddities.js';
import { emit$, outcomeOf } from './response/outcome.js';
import type { HttpCall, HttpReply, Send } from './send.js';
import { parseStream } from './streams/pipelines.js';

interface Context {
  readonly request: GraphQLRequest;
  readonly attempt: HttpAttempt;
  readonly accepts: Negotiation;
  readonly send: Send;
}

function readStream$(
  { request, attempt, accepts }: Context,
  call: HttpCall,
  reply: HttpReply,
): Observable<GraphQLResult> {
  if (request.kind === 'subscription') accepts.onStream(call.headers.accept);
  if (isLongLived(request)) attempt.markLive();
  callUser(request.onStart);
  const { idle, onHeartbeat } = attempt.deadlines.idleStream();
  return reply.body$.pipe(idle, parseStream(reply, { ...attempt.decoding, onHeartbeat }), untilAnswered(request));
}

const streams = (reply: HttpReply): boolean => isSuccess(reply) && isStream(reply);

/** What a reply comes to if it is no stream that can be read. Nothing, if it is one. */
function outcome$({ request, attempt }: Context, reply: HttpReply): Observable<Outcome> | undefined {
  if (!streams(reply)) {
    return attempt.readWhole$(reply).pipe(map((whole) => outcomeOf(whole, request, attempt.decoding)));
  }
  const odd = oddOutcome({ request, head: reply, redact: attempt.decoding.redact });
  return odd && of(odd);
}

/** Asks again with another `Accept` header, after a subscription's `first` outcome was no stream. */
const renegotiate$ = (context: Context, call: HttpCall, first: Outcome): Observable<GraphQLResult> =>
  context.attempt.send$(context.send, call).pipe(
    mergeMap((reply) => {
      const second$ = outcome$(context, reply);
      if (second$) return second$.pipe(mergeMap((second) => emit$(outcomeToReport(first, second))));
      context.attempt.showHead(reply);
      return readStream$(context, call, reply);
    }),
  );

export function exchange$(context: Context, call: HttpCall): Observable<GraphQLResult> {
  const { request, attempt, accepts, send } = context;
  const isSubscription = request.kind === 'subscription';
  request.onRedactor?.(attempt.decoding.redact);

  const settle$ = (outcome: Outcome): Observable<GraphQLResult> => {
    const accept = isSubscription && accepts.alternativeTo(call.headers.accept, outcome);
    return accept ? renegotiate$(context, { ...call, headers: { ...call.headers, accept } }, outcome) : emit$(outcome);
  };

  return attempt.send$(send, call).pipe(
    mergeMap((reply) => {
      attempt.showHead(reply);
      // A subscription that is answered in one piece has not started.
      if (isSuccess(reply) && !isStream(reply) && !isSubscription) callUser(request.onStart);
      return outcome$(context, reply)?.pipe(mergeMap(settle$)) ?? readStream$(context, call, reply);
    }),
  );
}
