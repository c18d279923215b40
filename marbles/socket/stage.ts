import { catchError, map, Subject, throwError, type Observable } from 'rxjs';
import type { RunHelpers } from 'rxjs/testing';
import { FakeSocket } from '../../spec/socket/fake-socket.js';

/**
 * Plays one marble diagram for each socket, from the moment that it is made; the last serves all further ones.
 * `o` opens it, `|` drops it, `#` closes it with `closeCode`, and other letters are messages. The subscriptions of
 * `lives` show when the transport made and abandoned each socket.
 */
export function stage(
  { cold }: RunHelpers,
  diagrams: string[],
  messages: object,
  { closeCode = 1011, protocol = undefined } = {},
) {
  const lives = diagrams.map((diagram) => cold<unknown>(diagram, { ...messages, o: 'open' }));
  const sent$ = new Subject();
  const urls: string[] = [];
  const webSocket = (url: string, protocols: string[]) => {
    const socket = new FakeSocket(url, protocols, {
      onSend: (message) => sent$.next(message),
      onClose: () => life.unsubscribe(),
    });
    const life = lives[Math.min(urls.push(url), lives.length) - 1].subscribe({
      next: (event) => (event === 'open' ? socket.open(protocol) : socket.receive(event)),
      error: () => socket.drop(closeCode),
      complete: () => socket.drop(),
    });
    return socket;
  };
  return { webSocket, sent$, urls, lives: lives.map((life) => life.subscriptions) };
}

/** Shortens results to their one field, and errors to their class and whether they are retryable. */
export const brief = (source: Observable<{ data?: object | null }>) =>
  source.pipe(
    map((result) => (result.data ? String(Object.values(result.data)[0]) : 'e')),
    catchError((error) =>
      throwError(() => `${error.name.replace(/Transport|Error/g, '')}${error.retryable ? ', retryable' : ''}`),
    ),
  );
