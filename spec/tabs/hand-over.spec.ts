import { retryWithBackoff, TransportClosedError, TransportConnectionError } from 'rxgql';
import { event, EVENTS, stageForEachTest } from './stage.js';

const stage = stageForEachTest();
const HANDED_OVER = { name: 'TransportConnectionError', retryable: true, message: expect.stringContaining('tab') };

function retrying(tab, options = {}) {
  const errors = [];
  const retry = retryWithBackoff({ initialDelay: 10, jitter: 0, onRetry: (error) => errors.push(error), ...options });
  return tab.watch(tab.subscribe$(EVENTS).pipe(retry)).then((seen) => Object.assign(seen, { errors }));
}

it.each([
  ['close', 100],
  ['crash', 100],
  ['freeze', 100],
  ['enterCache', 100],
  ['stall', 4200],
])('after a leader does %s, one other leads within %i ms, at the cost of one error each', async (how, limit) => {
  const { leader } = await stage.leaderAndFollower();
  const seen = [];
  for (let count = 0; count < 5; count++) seen.push(await retrying(stage.openTab()));
  leader[how]();
  await stage.browser.advance(limit);

  const streams = stage.open().filter(({ tab }) => tab !== leader);
  expect(streams).toHaveLength(1);
  await stage.browser.advance(60_000);
  await streams[0].next(event(1));
  for (const { errors, values } of seen) {
    expect(errors).toEqual([expect.any(TransportConnectionError)]);
    expect(errors[0]).toMatchObject(HANDED_OVER);
    expect(values).toEqual([event(1)]);
  }
});

it.each(['stall', 'freeze', 'enterCache'])('a leader that wakes from %s follows, and harms no one', async (how) => {
  const [old, heir] = [stage.openTab(), stage.openTab()];
  const [oldSeen, heirSeen] = [await retrying(old), await retrying(heir)];
  old[how]();
  await stage.streams[0].next(event('stale'));
  await stage.browser.advance(10_000);
  expect(oldSeen.errors).toEqual([]);

  old.wake();
  await stage.browser.advance(10_000);
  expect(stage.open().map(({ tab }) => tab === heir)).toEqual([true]);
  await stage.open()[0].next(event(1));
  expect(heirSeen).toMatchObject({ values: [event(1)], errors: [HANDED_OVER] });
  expect(oldSeen.errors).toMatchObject([HANDED_OVER]);
  expect(oldSeen.values.at(-1)).toEqual(event(1));
});

it('keeps a leader that was busy for less than three seconds', async () => {
  const { leader, follower } = await stage.leaderAndFollower();
  const seen = await follower.subscribe();
  leader.stall();
  await stage.browser.advance(2900);
  leader.wake();
  await stage.browser.advance(10_000);
  expect(seen.error).toBeUndefined();
});

it.each([0, 300, 900, 902, 904])('keeps the leader when all tabs stall together, %i ms in', async (offset) => {
  const { leader, follower } = await stage.leaderAndFollower();
  const seen = await follower.subscribe();
  await stage.browser.advance(offset);
  for (const tab of [leader, follower]) tab.stall();
  await stage.browser.advance(3_600_000);
  follower.wake();
  await stage.settle();
  leader.wake();
  await stage.browser.advance(10_000);
  expect(seen.error).toBeUndefined();
});

it('gives a stalled follower every event when it wakes', async () => {
  const { follower } = await stage.leaderAndFollower();
  const seen = await follower.subscribe();
  follower.stall();
  for (const n of [1, 2]) await stage.streams[0].next(event(n));
  await stage.browser.advance(60_000);
  follower.wake();
  await stage.browser.advance(10_000);
  expect(seen).toMatchObject({ values: [event(1), event(2)], error: undefined });
});

it('takes over without an error from a leader that never answered', async () => {
  const { leader, follower } = await stage.leaderAndFollower();
  leader.stall();
  const seen = await follower.subscribe();
  await stage.browser.advance(3100);
  expect(stage.streams.map(({ tab }) => tab === follower)).toEqual([true]);
  expect(seen.error).toBeUndefined();
});

it('fails, and then runs subscriptions itself, in a tab that loses the use of locks', async () => {
  const { leader, follower } = await stage.leaderAndFollower();
  const seen = await retrying(follower);
  follower.refusesLocks = true;
  leader.stall();
  await stage.browser.advance(5000);
  expect(seen.errors).toMatchObject([HANDED_OVER]);
  expect(stage.open().filter(({ tab }) => tab === follower)).toHaveLength(1);
});

it('does not take a stalled follower, which was granted the lock that it watched, for the leader', async () => {
  const { leader, follower } = await stage.leaderAndFollower();
  await follower.subscribe();
  follower.stall();
  leader.close();
  await stage.settle();
  const heir = stage.openTab();
  await heir.subscribe();
  expect(stage.open().map(({ tab }) => tab === heir)).toEqual([true]);
});

it('goes on with an election in which another tab stalled', async () => {
  const [stalled, other] = [stage.openTab(), stage.openTab()];
  stalled.run(() => stalled.subscribe$(EVENTS).subscribe());
  stalled.stall();
  await other.subscribe();
  await stage.browser.advance(3100);
  stalled.wake();
  await stage.browser.advance(10_000);
  expect(stage.open().map(({ tab }) => tab === other)).toEqual([true]);
});

it.each([
  ['a result', ({ message }) => message?.result?.data.n === 2],
  ['a request', ({ message }) => message?.request?.query.includes('lost')],
])('fails instead of going on when the browser loses %s', async (_, loses) => {
  const { follower } = await stage.leaderAndFollower();
  stage.browser.loses = loses;
  const seen = await follower.subscribe();
  await stage.streams[0].next(event(1));
  await follower.subscribe({}, 'subscription { lost }');
  await stage.streams[0].next(event(2));
  await stage.browser.advance(5000);
  expect(seen.error).toMatchObject(HANDED_OVER);
});

it("hands over when the leader's transport is closed, which ends only the leader's own subscriptions", async () => {
  const { own, ownStream, follower } = await stage.leaderAndFollower();
  const seen = await retrying(follower);
  const closed = new TransportClosedError('closed');
  ownStream.tab.run(() => [stage.streams[0], ownStream].forEach(({ subscriber }) => subscriber.error(closed)));
  await stage.settle();
  expect(own.error).toBe(closed);
  expect(seen.errors).toMatchObject([HANDED_OVER]);
  expect(stage.open().map(({ tab }) => tab === follower)).toEqual([true]);
});

describe('maxRetries', () => {
  it('counts a subscription that never started as no progress, however long it waited', async () => {
    const { leader, follower } = await stage.leaderAndFollower();
    const seen = await follower.subscribe();
    await stage.browser.advance(60_000);
    leader.close();
    await stage.settle();
    expect(seen.error.liveFor).toBe(0);
  });

  it.each(['leader', 'follower'])('does not count as live the time in which the %s slept', async (role) => {
    const tabs = await stage.leaderAndFollower();
    const seen = await tabs.follower.subscribe();
    await stage.browser.advance(20_000);
    await stage.streams[0].start();
    await stage.browser.advance(5000);
    if (role === 'leader') tabs.leader.stall();
    else tabs.follower.freeze();
    await stage.browser.advance(60_000);
    tabs.follower.wake();
    await stage.settle();
    expect(seen.error.liveFor).toBeGreaterThan(4000);
    expect(seen.error.liveFor).toBeLessThanOrEqual(5100);
  });
});
