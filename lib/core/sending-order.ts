// Before an operation is sent it may wait for something, such as its headers or its hash. These waits end in any order.
import { Observable, timer, type MonoTypeOperatorFunction } from 'rxjs';
import { captureContext } from './async-context.js';
import type { GraphQLRequest } from './request.js';

/**
 * How long an operation that is ready waits for earlier ones. There is a limit because an earlier one's `headers` may be
 * waiting for this very operation, which fetches its token.
 */
const MAX_WAIT = 1000;

/** Gives the operator for the Observable that emits once, when a request is ready to be sent. */
export type SendingOrder = <T>(request: GraphQLRequest) => MonoTypeOperatorFunction<T>;

/**
 * Lets operations go on in the order in which they were subscribed to, for as long as a mutation is among those that
 * wait. The others change nothing on the server, so they need not wait for one another.
 *
 * ```
 * subscription  ^----r      ready
 * mutation       ^-r
 * result        -----(sm)
 * ```
 */
export function sendingOrder(): SendingOrder {
  /** The operations that wait, each known by its subscriber. */
  const queue = new Set<object>();
  const mutations = new Set<object>();
  /** Those that are ready and wait only for their turn, each with the function that lets it go on. */
  const held = new Map<object, () => void>();
  let isAdvancing = false;

  const remove = (place: object): void => {
    for (const places of [queue, mutations, held]) places.delete(place);
  };

  // A loop, not a recursion: thousands of operations may be held behind one.
  const advance = (): void => {
    if (isAdvancing || held.size === 0) return;
    isAdvancing = true;
    for (const place of queue) {
      if (held.has(place)) held.get(place)?.();
      else if (mutations.size > 0) break;
    }
    isAdvancing = false;
  };

  return <T>({ kind }: GraphQLRequest) =>
    (ready$: Observable<T>) =>
      new Observable<T>((subscriber) => {
        const next = (value: T): void => {
          const release = (): void => {
            remove(subscriber);
            subscriber.next(value);
            subscriber.complete();
          };
          const [first = subscriber] = queue;
          const mustWait = first !== subscriber && (kind === 'mutation' || mutations.size > 0);
          if (mustWait) {
            const context = captureContext();
            held.set(subscriber, () => context(release));
            subscriber.add(timer(MAX_WAIT).subscribe(release));
          } else {
            release();
          }
        };
        subscriber.add(ready$.subscribe({ next, error: (error: unknown) => subscriber.error(error) }));
        if (subscriber.closed) return;

        // Only now, so that an operation which its `headers` have just started does not wait for this one.
        queue.add(subscriber);
        if (kind === 'mutation') mutations.add(subscriber);
        subscriber.add(() => {
          remove(subscriber);
          advance();
        });
      });
}
