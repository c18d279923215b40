import { TestScheduler, type RunHelpers } from 'rxjs/testing';

/** Far more timers than any test needs. A subject that retries or pings for ever reaches it quickly. */
const MAX_ACTIONS = 20_000;

/** A scheduler that fails its test instead of running for ever, since virtual time has no timeout. */
function boundedScheduler() {
  const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected));
  const { actions } = scheduler;
  let count = 0;
  actions.shift = () => {
    if (++count > MAX_ACTIONS) throw new Error(`The test is still running after ${MAX_ACTIONS} timers`);
    return Array.prototype.shift.call(actions);
  };
  return scheduler;
}

/** Runs a marble test in virtual time, where one frame is a millisecond. */
export const marbles = (test: (helpers: RunHelpers) => void) => () => boundedScheduler().run(test);
