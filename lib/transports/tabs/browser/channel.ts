import { defer, finalize, fromEvent, map, takeWhile, type Observable } from 'rxjs';
import type { Tab } from './tab.js';

/** One end of a `BroadcastChannel`. */
export interface Channel<In, Out> {
  readonly messages$: Observable<In>;
  readonly post: (message: Out) => void;
}

/** Keeps a channel open for as long as what `use` makes of it runs. Whatever is posted after that is dropped. */
export const withChannel$ = <In, Out, T>(
  tab: Tab,
  name: string,
  use: (channel: Channel<In, Out>) => Observable<T>,
): Observable<T> =>
  defer(() => {
    const channel = new tab.BroadcastChannel(name);
    let isOpen = true;
    const messages$ = fromEvent<MessageEvent<In>>(channel, 'message').pipe(map(({ data }) => data));
    const post = (message: Out): void => {
      if (isOpen) channel.postMessage(message);
    };
    const close = (): void => {
      isOpen = false;
      channel.close();
    };
    return defer(() => use({ messages$, post })).pipe(finalize(close));
  });

interface Numbered<T> {
  readonly position: number;
  readonly message: T;
}

/**
 * A channel between two tabs, whose `messages$` completes at a gap. A browser drops a message that it cannot
 * deserialize, or whose page is not active, and tells the sender nothing. Subscribe to `messages$` once.
 */
export const withGaplessChannel$ = <In, Out, T>(
  tab: Tab,
  name: string,
  use: (channel: Channel<In, Out>) => Observable<T>,
): Observable<T> =>
  withChannel$(tab, name, ({ messages$, post }: Channel<Numbered<In>, Numbered<Out>>) => {
    let posted = 0;
    return use({
      messages$: messages$.pipe(
        takeWhile(({ position }, index) => position === index),
        map(({ message }) => message),
      ),
      post: (message) => post({ position: posted++, message }),
    });
  });
