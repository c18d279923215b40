import { BehaviorSubject, catchError, EMPTY, endWith, finalize, ignoreElements, map, of, tap } from 'rxjs';
import type { Observable, Subscription } from 'rxjs';
import { TransportClosedError } from '../../../errors/classes.js';
import { isUserChange } from '../../../errors/user-changed.js';
import type { Channel } from '../browser/channel.js';
import { copyForTab } from '../protocol/copy.js';
import { packError } from '../protocol/errors.js';
import type { Report, Run, Subscribe, ToFollower, ToLeader } from '../protocol/messages.js';

export interface Service {
  readonly run: Run;
  /** Called when the leader's transport has been closed, or its user has changed. Another tab then takes over. */
  readonly resign: () => void;
}

interface Running {
  readonly pause$: BehaviorSubject<boolean>;
  readonly subscription: Subscription;
}

/** Runs the subscriptions that one follower asks for, and ends them all when it ends. Completes when the channel does. */
export function serve$(channel: Channel<ToLeader, ToFollower>, { run, resign }: Service): Observable<never> {
  const running = new Map<number, Running>();

  const reportFailure$ = (error: unknown): Observable<Report> => {
    if (!(error instanceof TransportClosedError) && !isUserChange(error)) {
      return of({ type: 'error', error: packError(error) });
    }
    resign();
    return EMPTY;
  };

  const start = ({ id, request, mayShare, mayPause }: Subscribe): Running => {
    const report = (what: Report): void => channel.post({ ...what, id });
    const onStart = (): void => report({ type: 'start' });
    const onStop = (error?: unknown): void => report({ type: 'stop', error: packError(error) });
    const pause$ = new BehaviorSubject(false);
    const reports$ = run({ ...request, onStart, onStop, ...(mayPause && { pause$ }) }, mayShare).pipe(
      map((result): Report => ({ type: 'next', result: copyForTab(result, 'result') })),
      endWith<Report>({ type: 'complete' }),
      catchError(reportFailure$),
    );
    return { pause$, subscription: reports$.subscribe(report) };
  };

  const obey = (message: ToLeader): void => {
    switch (message.type) {
      case 'subscribe':
        running.set(message.id, start(message));
        break;
      case 'pause':
        running.get(message.id)?.pause$.next(message.isPaused);
        break;
      // A follower also says this of a subscription that has ended by itself.
      case 'unsubscribe':
        running.get(message.id)?.subscription.unsubscribe();
        running.delete(message.id);
    }
  };

  return channel.messages$.pipe(
    tap(obey),
    ignoreElements(),
    finalize(() => running.forEach(({ subscription }) => subscription.unsubscribe())),
  );
}
