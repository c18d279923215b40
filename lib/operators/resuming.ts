// The only ambient state in the client. `resumable(attempt)` gives its callback nothing but the last value, and gets
// nothing back but an Observable, so it has no way to reach the requests that the callback makes. That signature is
// released. So `resumable` says here that it is building an attempt, for the length of one synchronous call.

/** One attempt of a `resumable`. */
export interface ResumedAttempt {
  /** The client adds each `data` that has the shape of a result, as one with a root field named `errors` has. */
  readonly lookalikes: WeakSet<object>;
}

let building: ResumedAttempt | undefined;

/** The attempt that is being built right now, if one is. */
export const attemptBeingBuilt = (): ResumedAttempt | undefined => building;

export function buildAttempt<T>(attempt: ResumedAttempt, build: () => T): T {
  const outer = building;
  building = attempt;
  try {
    return build();
  } finally {
    building = outer;
  }
}
