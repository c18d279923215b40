import { liveState, toData, TransportServerError, withTokenRefresh } from 'rxgql';
import { of, timer } from 'rxjs';
import { event, EVENTS, stageForEachTest } from './stage.js';

const stage = stageForEachTest();
const expired = () => new TransportServerError('expired', { status: 401, needsCredentials: true, liveFor: 0 });
const refreshingIn = (delay) => stage.openTab({ middleware: [withTokenRefresh(timer(delay))] });

it('refreshes once for all tabs with withTokenRefresh inside', async () => {
  const refreshes = [jest.fn(), jest.fn(), jest.fn()];
  const seen = [];
  for (const refresh of refreshes) seen.push(await stage.openTab({ wrap: withTokenRefresh(refresh) }).subscribe());
  await stage.streams[0].fail(expired());
  await stage.streams[1].next(event(1));
  expect(refreshes.map(({ mock }) => mock.calls.length)).toEqual([1, 0, 0]);
  expect(seen.map(({ values }) => values)).toEqual([[event(1)], [event(1)], [event(1)]]);
});

it('shares again after each tab has refreshed at a time of its own', async () => {
  const seen = [];
  for (const delay of [200, 400, 600]) seen.push(await refreshingIn(delay).subscribe());
  await stage.streams[0].fail(expired());
  await stage.browser.advance(1000);
  expect(stage.open()).toHaveLength(1);
  expect(stage.open()[0].request.credentialsRenewedAt).toBeGreaterThan(200);
  await stage.open()[0].next(event(1));
  expect(seen.map(({ values }) => values)).toEqual([[event(1)], [event(1)], [event(1)]]);
});

it('does not hold against a renewal the refusal of a stream that was opened before it', async () => {
  const { follower: careless } = await stage.leaderAndFollower();
  const seen = await refreshingIn(500).subscribe();
  await stage.streams[0].fail(expired());
  await careless.subscribe();
  await stage.browser.advance(500);
  await stage.streams[1].fail(expired());
  expect(seen.error).toBeUndefined();

  await stage.streams[2].fail(expired());
  expect(seen.error).toMatchObject({ status: 401 });
  expect(stage.streams).toHaveLength(3);
});

it('has liveState load again after a hand-over, once the new stream has started', async () => {
  const { leader, follower } = await stage.leaderAndFollower();
  let total = 10;
  const changes = (options) => follower.subscribe$(EVENTS, options).pipe(toData());
  const seen = await follower.watch(
    liveState({ load: () => of(total), changes, apply: (sum, { n }) => sum + n }, { initialDelay: 1 }),
  );
  await stage.streams[0].start();
  leader.crash();
  await stage.settle();
  expect(seen.values.at(-1)).toMatchObject({ status: 'reconnecting', data: 10 });
  total = 20;
  await stage.streams[1].start();
  await stage.streams[1].next(event(1));
  expect(seen.values.at(-1)).toMatchObject({ status: 'ready', data: 21 });
});
