// Tabs open, close, crash, sleep and wake at random, with random delays between them, while a server numbers its events.
import fc from 'fast-check';
import { createClient, resumable } from 'rxgql';
import { Observable } from 'rxjs';
import { observe } from '../support/observe.js';
import { browserInVirtualTime } from './virtual-time.js';

const EVENT_INTERVAL = 400;
/** Enough for a silent leader, then a silent elector, and the retries. */
const RECOVERY = 12_000;

/** Replays what came after the cursor, then sends each new event. */
function numberingServer(browser) {
  const server = { count: 0, isPublishing: true, streams: new Set<{ tab; flush() }>(), transportFor };
  const publish = () => {
    if (!server.isPublishing) return;
    server.count++;
    for (const stream of server.streams) stream.flush();
    browser.after(EVENT_INTERVAL, publish);
  };
  browser.after(EVENT_INTERVAL, publish);

  function transportFor(tab) {
    return ({ variables, onStart }) =>
      new Observable((subscriber) => {
        let sent = variables.after;
        const send = (n) => browser.after(2, () => tab.task(() => subscriber.next({ data: { n } })));
        const flush = () => {
          while (sent < server.count) send(++sent);
        };
        const stream = { tab, flush };
        browser.after(2, () => tab.task(onStart));
        server.streams.add(stream);
        flush();
        return () => server.streams.delete(stream);
      });
  }
  return server;
}

const ACTIONS = ['open', 'open', 'close', 'crash', 'stall', 'freeze', 'enterCache', 'wake', 'wake', 'resubscribe'];
const step = fc.record({
  action: fc.constantFrom(...ACTIONS),
  target: fc.oneof(fc.constant('leader'), fc.nat(9)),
  wait: fc.oneof(fc.nat(12), fc.nat(200), fc.nat(5000)),
});

async function play(browser, steps) {
  const server = numberingServer(browser);
  const tabs = [];
  const everSeen = [];

  function subscribe(tab) {
    const attempt = (last) => tab.subscribe$('subscription { n }', { variables: { after: last?.data.n ?? 0 } });
    tab.seen?.unsubscribe();
    tab.seen = observe(resumable(attempt, { initialDelay: 0 }));
    everSeen.push(tab.seen);
  }
  function open() {
    const tab = browser.openTab();
    tabs.push(Object.assign(tab, createClient({ transport: tab.acrossTabs(server.transportFor(tab)) })));
    tab.run(() => subscribe(tab));
  }
  const inState = (state) => tabs.filter((tab) => tab.state === state);
  const numbersOf = ({ values }) => values.map(({ data }) => data.n);
  const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

  for (let count = 0; count < 3; count++) open();
  for (const { action, target, wait } of steps) {
    const candidates = inState(action === 'wake' ? 'stalled' : 'running');
    const leader = candidates.find((tab) => browser.leaders().includes(tab));
    const tab = target === 'leader' ? leader : candidates[target % candidates.length];
    if (action === 'open') open();
    else if (action === 'resubscribe') tab?.run(() => subscribe(tab));
    else tab?.[action]();
    await browser.advance(wait);
  }

  // The tabs that run catch up without any help from those that sleep.
  const published = server.count;
  await browser.advance(RECOVERY);
  for (const { seen } of inState('running')) expect(seen.values.length).toBeGreaterThan(published);

  // Waking the others costs the leader nothing, and all end up under one leader with every event.
  const leader = browser.leaders().find((tab) => tab.state === 'running');
  for (const tab of inState('stalled')) tab.wake();
  await browser.advance(RECOVERY);
  server.isPublishing = false;
  await browser.advance(1000);
  const running = inState('running');
  if (leader) expect(browser.leaders().includes(leader)).toBe(true);
  expect(browser.leaders()).toHaveLength(Math.min(running.length, 1));
  const streams = [...server.streams].filter(({ tab }) => tab.state !== 'gone');
  expect(streams.every(({ tab }) => tab === browser.leaders()[0])).toBe(true);
  for (const { seen } of running) expect(seen.values).toHaveLength(server.count);

  // No subscriber ever lost or repeated an event, or met an error that could not be retried.
  for (const seen of everSeen) expect([numbersOf(seen), seen.error]).toEqual([upTo(seen.values.length), undefined]);

  for (const tab of running) tab.run(() => tab.seen.unsubscribe());
  await browser.advance(1000);
  expect([browser.lockNames(), browser.channelNames(), browser.timerCount()]).toEqual([[], [], 0]);
  expect([...server.streams].filter(({ tab }) => tab.state !== 'gone')).toHaveLength(0);
}

it('loses and repeats nothing, recovers, and leaves nothing behind', async () => {
  const latencies = fc.array(fc.nat(20), { minLength: 1, maxLength: 13 });
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 25, size: 'max' }),
    latencies,
    async (steps, delays) => {
      let turn = 0;
      const browser = browserInVirtualTime(() => delays[turn++ % delays.length]);
      await play(browser, steps).finally(browser.restore);
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 40) });
}, 600_000);
