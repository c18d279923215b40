import { withRetry } from 'rxgql';
import { BehaviorSubject } from 'rxjs';
import { event, stageForEachTest } from './stage.js';

const stage = stageForEachTest();

function openAs(user) {
  const user$ = new BehaviorSubject(user);
  const tab = stage.openTab({ user$, middleware: [withRetry({ initialDelay: 1 })] });
  return Object.assign(tab, { signIn: (next) => (tab.run(() => user$.next(next)), stage.settle()) });
}

it('shares a stream only between the tabs of one user', async () => {
  const tabs = ['ada', 'ben', 'ada', null].map(openAs);
  const seen = [];
  for (const tab of tabs) seen.push(await tab.subscribe());
  expect(stage.streams.map(({ tab }) => tabs.indexOf(tab))).toEqual([0, 1, 3]);
  await stage.streams[0].next(event('for ada'));
  expect(seen.map(({ values }) => values.length)).toEqual([1, 0, 1, 0]);
});

it("hands over when the leader's user changes, so that no one's subscription runs as the new user", async () => {
  const [leader, follower] = ['ada', 'ada'].map(openAs);
  const [own, other] = [await leader.subscribe(), await follower.subscribe()];
  await leader.signIn('ben');
  expect([own.error?.name, other.error]).toEqual(['UserChangedError', undefined]);
  expect(stage.open().map(({ tab }) => tab)).toEqual([follower]);

  const bens = await leader.subscribe();
  await stage.open()[0].next(event('for ada'));
  expect([other.values, bens.values]).toEqual([[event('for ada')], []]);
});

it("stops a follower's subscription in the leader when the follower's user changes", async () => {
  const [leader, follower] = ['ada', 'ada'].map(openAs);
  const own = await leader.subscribe({}, 'subscription { own }');
  const other = await follower.subscribe();
  await follower.signIn(null);
  expect([own.error, other.error?.name]).toEqual([undefined, 'UserChangedError']);
  expect(stage.open().map(({ request }) => request.query)).toEqual(['subscription { own }']);
});
