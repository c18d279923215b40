// Reads the body of a `fetch` response, whichever means the `fetch` has.
import { catchError, defer, filter, identity, Observable, take, throwError, timeout, type BehaviorSubject } from 'rxjs';
import { encodeText, hasTextDecoder } from '../../../core/text-codec.js';

type ToError = (cause: unknown) => unknown;

/** A polyfill has the whole body by the time that it resolves, so reading it takes no time to speak of. */
const BUFFERED_BODY_TIME = 1000;

interface Reader {
  read(): Promise<IteratorResult<Uint8Array, unknown>>;
  cancel(): Promise<unknown>;
}

/** A web stream, or the Node stream that node-fetch gives. */
type Body = Partial<Pick<ReadableStream<Uint8Array>, 'getReader'> & AsyncIterable<Uint8Array>> | null | undefined;

export function canStream(response: Response): boolean {
  const body: Body = response.body;
  return !!(body?.getReader ?? body?.[Symbol.asyncIterator]);
}

/** Prefers `getReader()`, since Safari cannot iterate a body. */
function readerOf(body: Body): Reader {
  if (body?.getReader) return body.getReader();
  const iterator = (body as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]();
  return { read: () => iterator.next(), cancel: async () => iterator.return?.() };
}

/** The chunks of a body as they come. While `paused$` is true none is taken, so TCP holds the server back. */
export const chunks$ = (
  response: Response,
  lost: ToError,
  paused$?: BehaviorSubject<boolean>,
): Observable<Uint8Array> =>
  new Observable((subscriber) => {
    const reader = readerOf(response.body);
    let isDone = false;

    const resumed = (): Promise<unknown> =>
      new Promise((resolve) => {
        const resumed$ = paused$?.pipe(
          filter((isPaused) => !isPaused),
          take(1),
        );
        subscriber.add(resumed$?.subscribe(resolve));
      });

    const pump = async (): Promise<void> => {
      while (!subscriber.closed) {
        while (paused$?.value) await resumed();
        const chunk = await reader.read();
        // The pause may have begun while that read was waiting.
        while (paused$?.value) await resumed();
        isDone = !!chunk.done;
        if (chunk.done) subscriber.complete();
        else subscriber.next(chunk.value);
      }
    };

    pump().catch((cause: unknown) => subscriber.error(lost(cause)));
    return () => {
      if (!isDone) reader.cancel().catch(() => undefined);
    };
  });

/** The body of a response that has no stream, in one chunk. With `tooSlow`, one that is still open fails with that. */
export const wholeBody$ = (
  response: Partial<Response>,
  lost: ToError,
  tooSlow?: () => unknown,
): Observable<Uint8Array> =>
  defer(async () =>
    // The versions of React Native that have no `TextDecoder` may have an `arrayBuffer()` that only throws.
    response.arrayBuffer && hasTextDecoder()
      ? new Uint8Array(await response.arrayBuffer())
      : encodeText((await response.text?.()) ?? ''),
  ).pipe(
    catchError((cause: unknown) => throwError(() => lost(cause))),
    tooSlow ? timeout({ first: BUFFERED_BODY_TIME, with: () => throwError(tooSlow) }) : identity,
  );
