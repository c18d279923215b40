import { dematerialize, map, materialize, mergeMap, type Observable } from 'rxjs';
import type { GraphQLRequest } from '../../../core/request.js';
import { TransportConnectionError } from '../../../errors/classes.js';
import { RETRYABLE } from '../../../errors/classify.js';
import { HttpAttempt } from '../http-attempt.js';
import type { HttpOptions } from '../options.js';
import type { WholeReply } from '../response/whole-reply.js';
import type { HttpCall, HttpReply, Send } from '../send.js';
import type { Decoding } from '../streams/stage.js';

export interface Endpoint {
  readonly options: HttpOptions;
  readonly send: Send;
}

/**
 * Sends one of the protocol's requests, with the transport's deadlines. Its failure comes out as it happened, since it
 * may reach many operations, and the attempt of each adds what it knows. The redactor is told of `extensions`.
 */
export const request$ = <T>(
  { options, send }: Endpoint,
  call: HttpCall,
  read$: (reply: HttpReply, attempt: HttpAttempt) => Observable<T>,
  extensions?: GraphQLRequest['extensions'],
): Observable<T> =>
  HttpAttempt.run$(options, { kind: 'subscription', extensions }, (attempt) =>
    attempt.send$(send, call).pipe(
      mergeMap((reply) => {
        attempt.showHead(reply);
        return read$(reply, attempt);
      }),
      materialize(),
    ),
  ).pipe(dematerialize());

/** Makes a `read$` for a reply that comes in one piece. */
export const inOnePiece =
  <T>(interpret: (reply: WholeReply, decoding: Decoding) => T) =>
  (reply: HttpReply, attempt: HttpAttempt): Observable<T> =>
    attempt.readWhole$(reply).pipe(map((whole) => interpret(whole, attempt.decoding)));

/** The server keeps a stream in the memory of one process. A retry reserves a new one. */
export const streamUnknown = (): TransportConnectionError =>
  new TransportConnectionError(
    'The server does not know the stream: it has restarted, or its load balancer has no sticky sessions',
    RETRYABLE,
  );
