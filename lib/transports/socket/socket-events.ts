import { concatAll, from, map, Observable, of, Subject, switchMap } from 'rxjs';

/** How a socket ended. `cause` is what its `error` event told, if anything. */
export interface Closing {
  readonly code: number;
  readonly reason: string;
  readonly cause?: unknown;
}

export interface SocketListener {
  readonly onOpen: () => void;
  readonly onText: (text: string) => void;
  /** A binary message was not UTF-8, or could not be read. */
  readonly onUnreadable: () => void;
  /** An `error` event, with its reason if the platform gives one. A `close` event normally follows. */
  readonly onError: (cause: unknown) => void;
  readonly onClose: (closing: Closing) => void;
}

type Binary = Blob | BufferSource;

/** The text of a binary message. Strawberry sends those when its JSON encoder returns bytes. */
const decode$ = (data: Binary): Observable<string> =>
  of(data).pipe(
    switchMap((binary) => ('arrayBuffer' in binary ? from(binary.arrayBuffer()) : of(binary))),
    map((bytes) => new TextDecoder('utf-8', { fatal: true }).decode(bytes)),
  );

/**
 * Passes a socket's events to a listener, with each message as text. Unsubscribing abandons the socket, without waiting
 * for the closing handshake.
 *
 * A `Blob` can only be read asynchronously. Later events then wait in a queue, so that none overtakes it.
 */
export const listenTo$ = (socket: WebSocket, listener: SocketListener): Observable<never> =>
  new Observable((subscriber) => {
    const queue$ = new Subject<Observable<() => void>>();
    let queued = 0;
    let cause: unknown;

    const enqueue = (handler$: Observable<() => void>): void => {
      queued++;
      queue$.next(handler$);
    };
    const handle = (handler: () => void): void => {
      queued--;
      handler();
    };
    subscriber.add(queue$.pipe(concatAll()).subscribe({ next: handle, error: listener.onUnreadable }));

    socket.binaryType = 'arraybuffer';
    socket.onopen = listener.onOpen;
    socket.onmessage = ({ data }: MessageEvent<string | Binary>) => {
      if (typeof data === 'string' && queued === 0) {
        listener.onText(data);
      } else {
        const text$ = typeof data === 'string' ? of(data) : decode$(data);
        enqueue(text$.pipe(map((text) => () => listener.onText(text))));
      }
    };
    socket.onerror = (event) => {
      cause = (event as ErrorEvent).error;
      enqueue(of(() => listener.onError(cause)));
    };
    socket.onclose = ({ code, reason }) => enqueue(of(() => listener.onClose({ code, reason, cause })));

    return () => {
      // `onerror` stays, since `ws` throws an error that has no listener.
      socket.onopen = socket.onmessage = socket.onclose = null;
      socket.close(1000);
    };
  });
