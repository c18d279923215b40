import { catchError, of, race, Subject, switchMap, takeUntil, tap, timer, type Observable } from 'rxjs';
import { amend, neverStarted } from '../../errors/attempt.js';
import type { TransportError } from '../../errors/classes.js';
import { now } from '../../errors/deadline.js';
import { unlessPageIsLeft } from './failure.js';
import { answerDeadline$ } from './liveness.js';
import type { Session } from './session.js';

/** Reads the URL and the credentials, and then emits the socket to open with them. */
export type Dial = Observable<Observable<Session>>;

export interface LinkListener {
  readonly onConnecting: () => void;
  readonly onConnected: (session: Session) => void;
  readonly onFailure: (error: unknown) => void;
}

/**
 * One attempt to connect, and then the socket that came of it.
 *
 * ```
 * pausing → authorizing → opening → working
 *           └─── ackTimeout ────┘
 * ```
 */
export class Link {
  stage: 'pausing' | 'authorizing' | 'opening' | 'working' = 'pausing';
  /** When it began to read its credentials. */
  credentialsReadAt = Infinity;
  /** Set once it is `working`. */
  session?: Session;
  private readonly abandoned$ = new Subject<void>();

  /** The listener may be called before this returns, which is why it is not the constructor's work. */
  open(dial$: Dial, pause: number, endpoint: string, limit: number, listener: LinkListener): void {
    const ackDeadline$ = answerDeadline$(endpoint, { option: 'ackTimeout', limit }).pipe(
      catchError((error: TransportError) => {
        throw amend(error, { liveFor: 0 });
      }),
    );
    const session$ = dial$.pipe(
      switchMap((socket$) => {
        this.stage = 'opening';
        return socket$;
      }),
    );

    (pause > 0 ? timer(pause) : of(0))
      .pipe(
        tap(() => {
          listener.onConnecting();
          this.stage = 'authorizing';
          this.credentialsReadAt = now();
        }),
        switchMap(() => race(ackDeadline$, session$)),
        unlessPageIsLeft,
        takeUntil(this.abandoned$),
      )
      .subscribe({
        next: (session) => {
          this.stage = 'working';
          this.session = session;
          listener.onConnected(session);
        },
        error: (error: unknown) => listener.onFailure(neverStarted(error)),
      });
  }

  abandon(): void {
    this.abandoned$.next();
  }
}
