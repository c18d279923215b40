import { defer, EMPTY, finalize, map, merge, mergeMap, race, share, Subject, take, timer, type Observable } from 'rxjs';

/** Sends some items together, and emits one answer for each, in their order. */
export type SendBatch<Item, Answer> = (items: Item[]) => Observable<readonly Answer[]>;

interface Batch<Item, Answer> {
  readonly waiting: Set<Item>;
  readonly full$: Subject<void>;
  readonly answers$: Observable<Map<Item, Answer | undefined>>;
}

/**
 * Gathers items of one key for `window`, or until there are `maxSize`. An item whose subscriber leaves is taken out of
 * a batch that is still waiting; a batch that has been sent is cancelled when all its subscribers have left.
 */
export const batchQueue = <Item extends object, Answer>(
  maxSize: number,
  window: number,
): ((key: string, item: Item, send: SendBatch<Item, Answer>) => Observable<Answer>) => {
  const open = new Map<string, Batch<Item, Answer>>();

  const openBatch = (key: string, send: SendBatch<Item, Answer>): Batch<Item, Answer> => {
    const waiting = new Set<Item>();
    const full$ = new Subject<void>();
    const answers$ = race(timer(window), full$).pipe(
      take(1),
      finalize(() => open.get(key) === batch && open.delete(key)),
      mergeMap(() => {
        open.delete(key);
        const items = [...waiting];
        return send(items).pipe(map((answers) => new Map(items.map((item, index) => [item, answers[index]]))));
      }),
      share(),
    );
    const batch = { waiting, full$, answers$ };
    open.set(key, batch);
    return batch;
  };

  return (key, item, send) =>
    defer(() => {
      const { waiting, full$, answers$ } = open.get(key) ?? openBatch(key, send);
      waiting.add(item);
      // The subscriber must be listening before a full batch goes out.
      const sendIfFull$ = defer(() => {
        if (waiting.size >= maxSize) full$.next();
        return EMPTY;
      });
      return merge(answers$, sendIfFull$).pipe(
        map((answers) => answers.get(item) as Answer),
        finalize(() => waiting.delete(item)),
      );
    });
};
