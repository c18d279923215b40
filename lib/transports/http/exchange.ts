import { catchError, combineLatest, defer, finalize, identity, map, mergeMap, type Observable } from 'rxjs';
import { diagnose } from '#diagnose';
import { TransportError } from '../../errors/classes.js';
import { afterSending, amend, endpointOf } from '../../errors/old-failure.js';
import { resolveHeaders$ } from '../../operation/headers.js';
import { checkNumbers } from '../../support/limits.js';
import { redact } from '../../errors/old-redact.js';
import type { GraphQLRequest, HeaderMap, OperationKind } from '../../operation/request.js';
import { falseStarts } from '../../errors/retry-hints.js';
import { deadlines, type Deadlines } from './deadlines.js';
import type { HttpCall } from './request/encode.js';
import type { HttpOptions } from './options.js';
import type { HttpReply, Send } from './send.js';
import type { DecodeOptions } from './streams/stage.js';

/** Refuses options that would otherwise fail on every attempt, in an error that quotes the whole URL. */
export const checkOptions = ({ url, timeout, idleTimeout, maxMessageSize }: HttpOptions): void => {
  checkNumbers({ timeout, idleTimeout, maxMessageSize });
  let parsed: URL | undefined;
  try {
    parsed = new URL(url, 'http://relative');
  } catch {
    // Reported below.
  }
  if (typeof url !== 'string' || !parsed?.protocol.startsWith('http') || parsed.username || parsed.password) {
    throw new TypeError('The option url must be a string: an http(s) URL or a path, with no user or password');
  }
};

/** The transport's headers, and the request's on top. */
export const headersOf$ = (options: HttpOptions, request: GraphQLRequest): Observable<HeaderMap> =>
  combineLatest([resolveHeaders$(options.headers), resolveHeaders$(request.headers)]).pipe(
    map(([shared, own]) => ({ ...shared, ...own })),
  );

/** One HTTP request and its response, with deadlines, cancellation, and errors that name the endpoint. */
export const exchange = <T>(
  options: HttpOptions,
  send: Send,
  kind: OperationKind,
  call$: Observable<HttpCall>,
  decode: (reply: HttpReply, deadlines: Deadlines, options: DecodeOptions) => Observable<T>,
): Observable<T> =>
  defer(() => {
    const controller = new AbortController();
    const limits = deadlines(options);
    let sent: HttpCall | undefined;
    let live = false;

    const describe = <E extends TransportError>(error: E): E =>
      amend(error, `${redact(error.message, options.url, sent?.headers)} (${endpointOf(options.url)})`);

    const explain = (error: unknown): unknown => {
      if (!(error instanceof TransportError)) return error;
      const described = describe(error);
      if (!live) falseStarts.add(described);
      return sent && !diagnose(error.cause).unsent ? afterSending(described, { kind }) : described;
    };

    const { onMalformedPart } = options;
    const decoding: DecodeOptions = {
      ...options,
      onMalformedPart: onMalformedPart && ((error) => onMalformedPart(describe(error))),
    };

    return call$.pipe(
      mergeMap((call) =>
        send((sent = call), controller.signal).pipe(kind === 'subscription' ? limits.idle() : identity),
      ),
      limits.timeout(),
      mergeMap(({ body$, ...head }) => {
        live = kind === 'subscription' && head.status < 300;
        options.onResponse?.(head);
        return decode({ ...head, body$: body$.pipe(limits.idle()) }, limits, decoding);
      }),
      catchError((error: unknown) => {
        throw explain(error);
      }),
      finalize(() => controller.abort()),
    );
  });
