// Drives the built app in a headless browser.
import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '../server/server.mjs';
import { launchBrowser } from './browser.mjs';

const browser = await launchBrowser();
after(() => browser.close());

async function until(condition) {
  const deadline = Date.now() + 30_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `Still false: ${condition}`);
    await sleep(20);
  }
}

/** Opens the board on a server of its own. Whatever the console reports as an error or a warning fails the test. */
async function openBoard(test) {
  const server = await startServer({ port: 0, interval: 100 });
  const page = await browser.newPage();
  const problems = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  test.after(async () => {
    await page.close();
    server.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(server.url);

  const log = () =>
    page.locator('.log li').evaluateAll((items) => items.map((item) => ({ ...item.dataset })).reverse());
  return {
    ...server,
    page,
    click: (name) => page.getByRole('button', { name }).click(),
    /** Switches, and waits until a change has come that way and the server holds no other connection. */
    async use(transport) {
      await page.getByRole('radio', { name: transport }).check();
      await until(async () => (await log()).at(-1)?.transport === transport);
      await until(() => Object.entries(server.connections()).every(([name, n]) => n === Number(name === transport)));
    },
    /** Waits until the page has passed the server's present change, and checks that it lists each one once. */
    async assertCatchesUp() {
      const target = server.airport.cursor() + 2;
      await until(async () => Number((await log()).at(-1)?.id) >= target);
      const ids = (await log()).map(({ id }) => Number(id));
      assert.deepEqual(
        ids,
        ids.map((_, index) => ids[0] + index),
      );
      return ids;
    },
  };
}

for (const transport of ['multipart', 'websocket']) {
  describe(`over ${transport}`, () => {
    it("shows the server's flights as they change", async (test) => {
      const { page, airport, use, assertCatchesUp } = await openBoard(test);
      await use(transport);
      await assertCatchesUp();
      airport.close();
      const statuses = airport.flights().map(({ status }) => status.replace('_', ' '));
      await until(async () => (await page.locator('.badge').allInnerTexts()).join().toUpperCase() === statuses.join());
    });

    it('resumes after a drop, with no gap and no repeat', async (test) => {
      const { page, airport, use, click, assertCatchesUp } = await openBoard(test);
      await use(transport);
      const before = airport.cursor();
      const [missed] = await Promise.all([
        until(() => airport.watchers() === 0).then(() => airport.cursor() + 1),
        page.locator('[role=status].reconnecting').waitFor(),
        click('Drop the connection'),
      ]);
      await until(() => airport.watchers() === 1);
      assert.ok(airport.cursor() >= missed, 'Something changed while the connection was down');
      await page.locator('[role=status].live').waitFor();
      const ids = await assertCatchesUp();
      assert.ok(ids[0] <= before && ids.includes(missed));
    });

    it('ends the operation on the server when the view is left', async (test) => {
      const { airport, connections, use, click, assertCatchesUp } = await openBoard(test);
      await use(transport);
      assert.equal(airport.watchers(), 1);
      await click('About');
      await until(() => airport.watchers() === 0 && connections()[transport] === 0);
      await click('Board');
      await assertCatchesUp();
    });
  });
}

it('switches transports with no gap and no repeat', async (test) => {
  const { use, assertCatchesUp } = await openBoard(test);
  for (const transport of ['multipart', 'websocket', 'multipart']) await use(transport);
  await assertCatchesUp();
});
