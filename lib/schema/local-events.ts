import { locatedError, subscribe, type ExecutionArgs, type ExecutionResult } from 'graphql';
import { BehaviorSubject, filter, firstValueFrom, Observable } from 'rxjs';
import type { RequestOptions } from '../core/request.js';

/**
 * The events of a subscription on a schema in this process. While it is paused, its source is not asked for more.
 * RxJS's `from` will not do: it ends an iterator only after the next event, which on a quiet source never comes.
 */
export const localEvents$ = (args: ExecutionArgs, { onStart, pause$ }: RequestOptions): Observable<ExecutionResult> =>
  new Observable((subscriber) => {
    const isPaused$ = new BehaviorSubject(false);
    const fail = (error: unknown): void => subscriber.error(error);
    subscriber.add(pause$?.subscribe({ next: (isPaused) => isPaused$.next(isPaused), error: fail }));

    const run = async (): Promise<void> => {
      const events = await subscribe(args);
      if (!(Symbol.asyncIterator in events)) {
        subscriber.next(events);
        return;
      }
      // The subscriber has left by then, so an error from the clean-up cannot be delivered.
      subscriber.add(() => void events.return().catch(() => undefined));

      for (let isFirst = true; !subscriber.closed; isFirst = false) {
        // A generator runs none of its code, and so listens to nothing, until it is asked for an event.
        const pending = events.next().then(
          ({ done, value }) => ({ isLast: done, result: done ? undefined : value }),
          (error: unknown) => ({ isLast: true, result: { errors: [locatedError(error, undefined)] } }),
        );
        if (isFirst) onStart?.();
        const { isLast, result } = await pending;
        if (isPaused$.value) await firstValueFrom(isPaused$.pipe(filter((isPaused) => !isPaused)));
        if (result) subscriber.next(result);
        if (isLast) return;
      }
    };
    run().then(() => subscriber.complete(), fail);
  });
