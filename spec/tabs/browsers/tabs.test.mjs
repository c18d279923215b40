/* global app */
import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { ENGINES, launch } from '../../browsers/driver.mjs';
import { bundle } from '../../browsers/site.mjs';
import { until } from '../../support/observe.ts';
import { startNumberingSite } from './server.mjs';

const PATIENCE = 60_000;
const TABS = 10;
const HAND_OVERS = 6;

const script = await bundle(`export * from './spec/tabs/browsers/page.ts'`);
const seed = Number(process.env.SEED ?? 20261220);
const rounds = fc.sample(fc.record({ wait: fc.nat(300), alsoClose: fc.option(fc.nat(), { freq: 2 }) }), {
  seed,
  numRuns: HAND_OVERS,
});

const seenBy = (tab) => tab.evaluate(() => app.seen);

/** Ways for a leader to stop. Each gives a function that brings it back, if it can come back. */
const MISHAPS = {
  'leaves its page and goes back': {
    async begin(tab, site) {
      await tab.goto(`${site.url}elsewhere.html`);
      // The page goes back by itself, since WebKit's driver hangs if a command is under way at that moment.
      await tab.evaluate(() => void fetch('/hold').then(() => history.back()));
      await until(() => site.held.length, PATIENCE);
      return async () => {
        const { pageShows } = site.state;
        site.held.pop().end();
        await until(() => site.state.pageShows > pageShows, PATIENCE);
      };
    },
  },
  'is frozen by the browser': {
    engines: ['chromium'],
    async begin(tab) {
      const session = await tab.page.createCDPSession();
      await session.send('Page.setWebLifecycleState', { state: 'frozen' });
      return () => session.send('Page.setWebLifecycleState', { state: 'active' });
    },
  },
  'stops without notice': {
    // Firefox goes on delivering messages during a synchronous request.
    engines: ['chromium', 'webkit'],
    async begin(tab, site) {
      // A synchronous request blocks the page, as a debugger or an endless loop would.
      await tab.evaluate(() => {
        const request = new XMLHttpRequest();
        request.open('GET', '/hold', false);
        setTimeout(() => request.send(), 300);
      });
      await until(() => site.held.length, PATIENCE);
      return () => site.held.pop().end();
    },
  },
  crashes: {
    engines: ['chromium'],
    async begin(tab) {
      const crashed = new Promise((resolve) => tab.page.once('error', resolve));
      const session = await tab.page.createCDPSession();
      // The command gets no answer from a page that it has crashed.
      session.send('Page.crash').catch(() => undefined);
      await crashed;
    },
  },
};

for (const engine of ENGINES) {
  describe(engine, () => {
    let browser;
    let site;
    let tabs;

    before(async () => (browser = await launch(engine)));
    after(() => browser?.quit());
    beforeEach(async () => {
      site = await startNumberingSite(script);
      tabs = [];
    });
    afterEach(async () => {
      await site.close();
      for (const tab of tabs) await tab.close();
    });

    async function open(how, protocol, name = 'user') {
      const tab = await browser.open(site.url);
      tabs.push(tab);
      await tab.evaluate((...[action, ...args]) => app[action](...args), how, protocol, name);
      await tab.until(() => app.seen.numbers.length || app.seen.failure);
      return tab;
    }

    async function close(tab) {
      tabs.splice(tabs.indexOf(tab), 1);
      await tab.close();
    }

    async function findLeader(among = tabs) {
      let leader;
      await until(async () => {
        for (const tab of among) if (await tab.evaluate(() => app.seen.leads)) return (leader = tab);
      }, PATIENCE);
      return leader;
    }

    /** Waits for an event that is yet to be published, and checks all that came before it. */
    async function expectEveryEvent(tab) {
      await tab.until((number) => app.seen.numbers.at(-1) > number || app.seen.failure, site.state.latest);
      const seen = await seenBy(tab);
      assert.equal(seen.failure, undefined);
      assert.deepEqual(
        seen.numbers,
        seen.numbers.map((_, index) => index + 1),
      );
      return seen;
    }

    it('loses and repeats nothing in ten tabs on one socket, while leaders are closed at random', async () => {
      while (tabs.length < TABS) await open('resume', 'socket');
      await until(() => site.sockets.size === 1, PATIENCE);

      for (const { wait, alsoClose } of rounds) {
        await sleep(wait);
        await close(await findLeader());
        // Perhaps in the middle of the election.
        if (alsoClose !== null) await close(tabs[alsoClose % tabs.length]);
        while (tabs.length < TABS) await open('resume', 'socket');
      }

      let retries = 0;
      for (const tab of tabs) retries += (await expectEveryEvent(tab)).retries.length;
      assert.ok(retries > 0, 'no tab saw a hand-over');
      await until(() => site.sockets.size === 1, PATIENCE);

      while (tabs.length > 1) await close(tabs[0]);
      await expectEveryEvent(tabs[0]);
      await until(() => site.state.streams === 1, PATIENCE);
    });

    it('serves more tabs than HTTP/1.1 has connections from one stream, and passes on errors', async () => {
      while (tabs.length < 7) await open('listen', 'http');
      assert.equal(site.state.streams, 1);
      const last = tabs.at(-1);
      assert.ok((await last.evaluate(() => app.ask('user'))).data.latest > 0);

      const { isServerError, status, needsCredentials, reason } = await last.evaluate(() => app.beRefused('user'));
      assert.deepEqual([isServerError, status, needsCredentials, reason], [true, 401, true, 'expired']);
      assert.equal((await seenBy(last)).leads, 0);

      await open('listen', 'http', 'another user');
      assert.equal(site.state.streams, 2);
      await close(tabs.at(-1));
      await until(() => site.state.streams === 1, PATIENCE);
    });

    for (const [mishap, { engines = [engine], begin }] of Object.entries(MISHAPS)) {
      if (!engines.includes(engine)) continue;

      it(`hands over when the leader ${mishap}`, async (test) => {
        while (tabs.length < 3) await open('resume', 'http');
        const leader = await findLeader();
        const others = tabs.filter((tab) => tab !== leader);

        const bringBack = await begin(leader, site);
        const stoppedAt = Date.now();
        const heir = await findLeader(others);
        test.diagnostic(`another tab led after ${Date.now() - stoppedAt} ms`);
        for (const tab of others) assert.match((await expectEveryEvent(tab)).retries[0], /TransportConnectionError/);
        if (!bringBack) return;

        const { retries } = await seenBy(heir);
        await bringBack();
        const wasKept = (await seenBy(leader)).numbers.length > 0;
        if (wasKept) assert.match((await expectEveryEvent(leader)).retries[0], /TransportConnectionError/);
        else test.diagnostic('the browser did not keep the page, and loaded it anew');
        assert.deepEqual((await expectEveryEvent(heir)).retries, retries);
        assert.equal((await seenBy(leader)).leads, 0);
      });
    }
  });
}
