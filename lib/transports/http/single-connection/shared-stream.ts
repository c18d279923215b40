// Reserves a stream, opens it, and hands each event to the operation whose id it bears.
import { concatWith, defer, finalize, ignoreElements, mergeMap, ReplaySubject, startWith, Subject, tap } from 'rxjs';
import { throwError } from 'rxjs';
import type { Observable } from 'rxjs';
import { mergeHeaders } from '../../../core/headers.js';
import { tryParse } from '../../../core/options.js';
import type { HeaderMap } from '../../../core/request.js';
import { isObject } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import { TransportConnectionError, TransportProtocolError, type TransportError } from '../../../errors/classes.js';
import { RETRYABLE } from '../../../errors/classify.js';
import { statusError } from '../../../errors/quoting.js';
import type { Redact } from '../../../errors/redact.js';
import type { HttpAttempt } from '../http-attempt.js';
import { EVENT_STREAM, isSuccess, mediaTypeOf } from '../response/media-type.js';
import { unexpectedReply, type WholeReply } from '../response/whole-reply.js';
import type { HttpReply } from '../send.js';
import { ignoringOpeningComment, splitEvents, type ServerEvent } from '../streams/split-events.js';
import { errorEventError } from '../streams/split-messages.js';
import { redactorOf, reportMalformed, type Decoding } from '../streams/stage.js';
import { inOnePiece, request$, streamUnknown, type Endpoint } from './request.js';

const TOKEN_HEADER = 'x-graphql-event-stream-token';
const VISIBLE_ASCII = /^[!-~][ -~]*$/;
const CREATED = 201;
const CONFLICT = 409;
const NO_SUCH_MODE = 'The server has no single-connection mode; leave out singleConnection';

/** How servers turn down a request that they do not understand. */
const UNSUPPORTED_STATUSES = [400, 404, 405, 406, 415, 501];

/** What tells one user's stream from another's. */
export interface Credentials {
  /** The id from `user$`. It tells apart users whose credentials are cookies, which cannot be seen. */
  readonly user?: string | null;
  readonly headers: HeaderMap;
  readonly baseUrl?: string;
}

export interface SharedStream {
  /** The header by which a request names this stream. */
  readonly tokenHeader: Record<string, string>;
  /** Knows the token, and all else that was sent to open the stream. */
  readonly redact: Redact;
  /** When the stream's latest bytes came. */
  readonly heardAt: () => number;
  /** The messages for an operation. Completes when the server says that the operation has. */
  readonly messagesFor$: (id: string) => Observable<unknown>;
  /** Emits when the stream has ended, for whatever reason. */
  readonly ended$: Observable<void>;
}

/** The header that names the stream which a PUT has reserved. */
function tokenHeaderIn(reply: WholeReply, decoding: Decoding): Record<string, string> {
  const token = reply.text.trim();
  if (reply.status === CREATED && VISIBLE_ASCII.test(token)) return { [TOKEN_HEADER]: token };
  // A server that derives the token from the login keeps one stream for each, and finds it without the header. A
  // reservation whose reply was lost blocks all others until it has been opened, so it is taken over.
  if (reply.status === CONFLICT) return {};
  // The body is not quoted, since it may be a token after all.
  if (isSuccess(reply)) throw new TransportProtocolError(`${NO_SUCH_MODE}: it answered a PUT with no token`);

  const error = statusError(reply, redactorOf(decoding));
  throw UNSUPPORTED_STATUSES.includes(reply.status) ? amend(error, {}, `${error.message}. ${NO_SUCH_MODE}`) : error;
}

function failureToOpen(reply: WholeReply, decoding: Decoding): TransportError {
  // graphql-sse takes a GET with an unknown token for an operation of the other mode, and misses its query.
  if (reply.status === 400 || reply.status === 404) return streamUnknown();
  const error = unexpectedReply(reply, 'an event stream', decoding);
  if (reply.status !== CONFLICT) return error;
  return amend(
    error,
    RETRYABLE,
    `${error.message}. This login has another stream, or one whose drop the server has yet to notice`,
  );
}

function deliver({ type, data }: ServerEvent, listeners: Map<string, Subject<unknown>>, decoding: Decoding): void {
  const message = tryParse(data, decoding);
  const id = isObject(message) ? message.id : undefined;
  if (typeof id !== 'string') {
    if (type === 'error') throw errorEventError(data, decoding);
    reportMalformed('An event names no operation', data, decoding);
    return;
  }

  // There is none for the events that were on their way when an operation was stopped.
  const listener = listeners.get(id);
  if (type === 'next') listener?.next(message);
  else if (type === 'complete') listener?.complete();
  else if (type === 'error') listener?.error(errorEventError(data, decoding));
  else reportMalformed('An event is of an unknown type', type, decoding);
}

function readEvents$(
  reply: HttpReply,
  attempt: HttpAttempt,
  tokenHeader: Record<string, string>,
): Observable<SharedStream> {
  const listeners = new Map<string, Subject<unknown>>();
  const ended$ = new ReplaySubject<void>(1);

  const messagesFor$ = (id: string): Observable<unknown> =>
    defer(() => {
      const messages$ = new Subject<unknown>();
      listeners.set(id, messages$);
      return messages$.pipe(finalize(() => listeners.delete(id)));
    });

  const { idle, onHeartbeat } = attempt.deadlines.idleStream();

  return reply.body$.pipe(
    idle,
    splitEvents(ignoringOpeningComment({ ...attempt.decoding, onHeartbeat })),
    tap((event) => deliver(event, listeners, attempt.decoding)),
    ignoreElements(),
    startWith({
      tokenHeader,
      redact: attempt.decoding.redact,
      heardAt: attempt.deadlines.heardAt,
      messagesFor$,
      ended$,
    }),
    // In this mode the protocol gives a stream no ending of its own.
    concatWith(throwError(() => new TransportConnectionError('The shared stream ended'))),
    finalize(() => ended$.next()),
  );
}

/** Emits the stream once it is open, and keeps it open until unsubscribed. It never completes. */
export function openStream$(endpoint: Endpoint, { headers, baseUrl }: Credentials): Observable<SharedStream> {
  const { url } = endpoint.options;

  const open$ = (tokenHeader: Record<string, string>): Observable<SharedStream> => {
    const getHeaders = mergeHeaders(headers, tokenHeader, { accept: EVENT_STREAM });
    return request$(
      endpoint,
      { url, baseUrl, method: 'GET', headers: getHeaders, mustStream: true },
      (reply, attempt) => {
        if (isSuccess(reply) && mediaTypeOf(reply) === EVENT_STREAM) return readEvents$(reply, attempt, tokenHeader);
        return inOnePiece(failureToOpen)(reply, attempt).pipe(mergeMap((error) => throwError(() => error)));
      },
    );
  };

  const putHeaders = mergeHeaders(headers, { accept: 'text/plain' });
  const reserved$ = request$(endpoint, { url, baseUrl, method: 'PUT', headers: putHeaders }, inOnePiece(tokenHeaderIn));
  return reserved$.pipe(mergeMap(open$));
}
