import { TestScheduler, type RunHelpers } from 'rxjs/testing';

/** Runs a marble test in virtual time, where one frame is a millisecond. */
export const marbles = (test: (helpers: RunHelpers) => void) => () =>
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(test);
