import { defer, distinctUntilChanged, EMPTY, filter, finalize, ignoreElements, map, merge, Subject } from 'rxjs';
import { takeWhile, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import type { GraphQLRequest } from '../../../core/request.js';
import type { GraphQLResult } from '../../../core/result.js';
import { unpackError } from '../protocol/errors.js';
import type { Report, Run, SentRequest, ToLeader } from '../protocol/messages.js';

/** A follower's subscriptions on one link. */
export interface RemoteSubscriptions {
  readonly run: Run;
  readonly receive: (id: number, report: Report) => void;
}

type Callbacks = Pick<GraphQLRequest, 'onStart' | 'onStop'>;

const toResults$ = (reports$: Observable<Report>, { onStart, onStop }: Callbacks): Observable<GraphQLResult> =>
  reports$.pipe(
    takeWhile((report) => report.type !== 'complete'),
    tap((report) => {
      if (report.type === 'start') onStart?.();
      if (report.type === 'stop') onStop?.(report.error && unpackError(report.error));
      if (report.type === 'error') throw unpackError(report.error);
    }),
    filter((report) => report.type === 'next'),
    map((report) => report.result),
  );

export function remoteSubscriptions(post: (message: ToLeader) => void): RemoteSubscriptions {
  const running = new Map<number, Subject<Report>>();
  let lastId = 0;

  const run: Run = ({ onStart, onStop, pause$, ...request }, mayShare) =>
    defer(() => {
      const id = ++lastId;
      const reports$ = new Subject<Report>();
      running.set(id, reports$);
      post({ type: 'subscribe', id, request: request as SentRequest, mayShare, mayPause: !!pause$ });

      const forwardPauses$ = (pause$ ?? EMPTY).pipe(
        map(Boolean),
        distinctUntilChanged(),
        tap((isPaused) => post({ type: 'pause', id, isPaused })),
        ignoreElements(),
      );
      return toResults$(merge(reports$, forwardPauses$), { onStart, onStop }).pipe(
        finalize(() => {
          running.delete(id);
          post({ type: 'unsubscribe', id });
        }),
      );
    });

  return { run, receive: (id, report) => running.get(id)?.next(report) };
}
