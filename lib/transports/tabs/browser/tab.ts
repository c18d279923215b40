import { filter, fromEvent, map, merge, shareReplay, startWith, type Observable } from 'rxjs';

/** What `acrossTabs` needs of a browser tab. */
export interface Tab {
  readonly locks: LockManager;
  readonly BroadcastChannel: typeof BroadcastChannel;
  /** False while the page is frozen, in the back/forward cache, or on its way out. */
  readonly isAwake$: Observable<boolean>;
}

/** Chromium alone sends `freeze` and `resume`: https://wicg.github.io/page-lifecycle/ */
function watchLifeCycle$(window: Window, document: Document): Observable<boolean> {
  const sleeps$ = merge(fromEvent(window, 'pagehide'), fromEvent(document, 'freeze'));
  const wakes$ = merge(fromEvent(window, 'pageshow'), fromEvent(document, 'resume'));
  return merge(sleeps$.pipe(map(() => false)), wakes$.pipe(map(() => true))).pipe(
    startWith(true),
    shareReplay({ bufferSize: 1, refCount: true }),
  );
}

/**
 * The tab that this code runs in, if it has the means. It must have a document: Node 24 has Web Locks and channels too,
 * and there they would join the requests of different users.
 */
export function findTab(): Tab | undefined {
  const { window, document, navigator, BroadcastChannel } = globalThis as Partial<typeof globalThis>;
  const locks = navigator?.locks;
  if (!window || !document || !locks || !BroadcastChannel) return undefined;
  return { locks, BroadcastChannel, isAwake$: watchLifeCycle$(window, document) };
}

/** Emits when the page goes to sleep, or at once if it is asleep. */
export const asleep$ = ({ isAwake$ }: Tab): Observable<unknown> => isAwake$.pipe(filter((isAwake) => !isAwake));
