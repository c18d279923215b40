// Drives the built app's live board in a headless browser.
import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { launchBrowser, openPage, until } from './browser.mjs';

const PAGE_SIZE = 6;

const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page before its own scripts, and notes each change to the DOM that could show as a flicker. */
function watchDom() {
  const seen = (window.seen = { removedRows: 0, statuses: [], headings: [] });
  const note = (list, text) => text && list.at(-1) !== text && list.push(text);
  new MutationObserver((changes) => {
    const removed = changes.flatMap(({ removedNodes }) => [...removedNodes]);
    seen.removedRows += removed.filter((node) => node.matches?.('tr, :has(tr)')).length;
    if (document.readyState === 'loading') return;
    note(seen.statuses, document.querySelector('[role=status]')?.textContent);
    note(seen.headings, document.querySelector('th:nth-child(2)')?.textContent);
  }).observe(document, { subtree: true, childList: true, characterData: true });
}

/** Opens the board, and waits until it is live. `beforeScripts` runs between the server's render and hydration. */
async function openBoard(test, transport, beforeScripts = () => undefined) {
  const { server, page } = await openPage(browser, test);
  const requests = [];
  page.on('request', (request) => requests.push(new URL(request.url()).pathname));

  const rows = () =>
    page
      .locator('tbody tr')
      .evaluateAll((all) =>
        all.map((row) =>
          `${row.querySelector('.time').innerText} ${row.querySelector('.badge').innerText}`.toUpperCase(),
        ),
      );
  const board = {
    ...server,
    page,
    rows,
    seen: () => page.evaluate(() => window.seen),
    tokenRequests: () => requests.filter((path) => path === '/token').length,
    click: (name, role = 'button') => page.getByRole(role, { name }).click(),
    /** Waits until the page is ready, and shows the server's first flights as they are now. */
    async showsPages(count) {
      const flights = server.airport.flights().slice(0, count * PAGE_SIZE);
      const expected = flights.map(({ time, status }) => `${time} ${status.replace('_', ' ')}`);
      await until(async () => isDeepStrictEqual(await rows(), expected));
      await page.locator('[role=status].ready').waitFor();
    },
  };

  await page.addInitScript(watchDom);
  await page.route('**/main.js', async (route) => {
    await beforeScripts(board);
    await route.continue();
  });
  await page.goto(`${server.url}?transport=${transport}`);
  await until(() => server.airport.watchers() === 1 && server.operations.at(-1) === 'Flights');
  assert.equal(server.connections()[transport], 1);
  return board;
}

for (const transport of ['multipart', 'websocket']) {
  describe(`over ${transport}`, () => {
    it("hydrates the server's page with no flicker, and catches up with what changed meanwhile", async (test) => {
      let onServer;
      const { operations, airport, seen, showsPages } = await openBoard(test, transport, async (board) => {
        await board.showsPages(1);
        onServer = board.operations.splice(0);
        board.airport.advance(0);
      });
      await showsPages(1);
      airport.advance(1);
      await showsPages(1);

      assert.deepEqual(onServer.sort(), ['Airport', 'Flights']);
      // The browser repeats no query. Its one load follows the subscription's start, and fetches the missed change.
      assert.deepEqual(operations, ['FlightChanged', 'Flights']);
      const { removedRows, statuses, headings } = await seen();
      assert.deepEqual([removedRows, statuses, headings], [0, ['ready'], ['From Marble Field to']]);
    });

    it('keeps every page live, and on show through a drop', async (test) => {
      const { page, airport, click, seen, showsPages } = await openBoard(test, transport);
      await click('Later flights');
      await showsPages(2);
      airport.advance(PAGE_SIZE);
      await showsPages(2);

      await click('Drop the connection');
      await until(async () => (await seen()).statuses.includes('reconnecting'));
      for (const index of [0, PAGE_SIZE + 1]) airport.advance(index);
      await showsPages(2);
      assert.equal((await seen()).removedRows, 0);

      await click('Later flights');
      await showsPages(3);
      assert.equal(await page.getByRole('button', { name: 'Later flights' }).count(), 0);
    });

    it('recovers from each expiry with one refresh, and runs a mutation once', async (test) => {
      const { airport, tokens, operations, click, seen, showsPages, tokenRequests } = await openBoard(test, transport);
      for (const round of [1, 2]) {
        const before = tokenRequests();
        operations.length = 0;
        tokens.expireAll();
        await click('Delay RX 104');
        await until(() => ['Delay', 'FlightChanged', 'Flights'].every((name) => operations.includes(name)));
        await showsPages(1);
        airport.advance(2);
        await showsPages(1);
        assert.equal(airport.flights()[0].time, `14:${10 + round * 10}`);
        assert.equal(tokenRequests(), before + 1);
      }
      assert.equal((await seen()).removedRows, 0);
    });

    it('subscribes anew for each user, and leaves nothing of the last one open', async (test) => {
      const { airport, connections, operations, click, showsPages } = await openBoard(test, transport);
      for (const button of ['Ada', 'Sign out', 'Ben']) {
        operations.length = 0;
        await click(button);
        await until(() => operations.includes('FlightChanged') && operations.includes('Flights'));
        await until(() => airport.watchers() === 1 && connections()[transport] === 1);
        airport.advance(0);
        await showsPages(1);
      }
    });

    it('ends the subscription on the server when the view is left', async (test) => {
      const { airport, connections, click, showsPages } = await openBoard(test, transport);
      await click('About', 'link');
      await until(() => airport.watchers() === 0 && connections()[transport] === 0);
      airport.advance(0);
      await click('Board', 'link');
      await showsPages(1);
    });
  });
}
