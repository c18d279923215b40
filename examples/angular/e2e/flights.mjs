// Drives the everyday part of the built app in a headless browser: the list, the detail page and signing in.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { after, it } from 'node:test';
import { launchBrowser, openPage, until } from './browser.mjs';

const LISBON = 'flights/RX%20104';

const browser = await launchBrowser();
after(() => browser.close());

/** Runs in the page before its own scripts, and counts the spinners that ever appear. */
function countSpinners() {
  window.spinners = 0;
  new MutationObserver((changes) => {
    const added = changes.flatMap(({ addedNodes }) => [...addedNodes]);
    window.spinners += added.filter((node) => node.matches?.('[role=progressbar], :has([role=progressbar])')).length;
  }).observe(document, { subtree: true, childList: true });
}

/** Opens a path. `beforeScripts` runs between the server's render and hydration. */
async function open(test, path, { user, beforeScripts } = {}) {
  const { server, page } = await openPage(browser, test);
  if (user) await page.context().addCookies([{ name: 'user', value: user, url: server.url }]);
  await page.addInitScript(countSpinners);
  await page.route('**/main.js', async (route) => {
    await beforeScripts?.({ ...server, page });
    await route.continue();
  });

  /** Holds each request for an operation until the result is called, with a way to answer it or else to let it go on. */
  async function hold(name) {
    const held = [];
    const handler = (route) =>
      route.request().postDataJSON().operationName === name ? held.push(route) : route.fallback();
    await page.route('**/graphql', handler);
    return async (settle = (route) => route.continue()) => {
      await until(() => held.length > 0);
      // A request that the page has cancelled meanwhile cannot be settled.
      await Promise.allSettled(held.splice(0).map(settle));
      await page.unroute('**/graphql', handler);
    };
  }

  await page.goto(server.url + path);
  if (path.startsWith('flights')) await until(() => server.airport.watchers() === 1);
  return {
    ...server,
    page,
    hold,
    click: (name, role = 'button') => page.getByRole(role, { name }).click(),
    shows: (selector, text) => page.locator(selector, { hasText: text }).waitFor(),
    star: (isPressed) => page.getByRole('button', { name: 'Star', pressed: isPressed }).waitFor(),
    spinners: () => page.evaluate(() => window.spinners),
  };
}

it('keeps the filter in the URL, and goes back to the list with no spinner', async (test) => {
  const { page, click, hold, shows, spinners } = await open(test, 'flights');
  await click('Gates B', 'link');
  await until(async () => (await page.locator('tbody tr').count()) === 5);
  assert.equal(new URL(page.url()).search, '?concourse=B');
  assert.equal(await spinners(), 0);

  const releaseFlight = await hold('Flight');
  await click('Reykjavík', 'link');
  await shows('[role=progressbar]', 'Loading');
  await releaseFlight();
  await shows('h2', 'Reykjavík');

  const [before, releaseList] = [await spinners(), await hold('FlightList')];
  await page.goBack();
  await shows('td', 'Reykjavík');
  assert.deepEqual([await page.locator('tbody tr').count(), await spinners()], [5, before]);
  await releaseList();
});

it('keeps text that was typed before hydration, and reloads each affected query at most twice for the edit', async (test) => {
  const beforeScripts = ({ page }) => page.getByLabel('New gate').fill('C42');
  const { page, operations, airport, click, shows, spinners } = await open(test, LISBON, { beforeScripts });
  // The server's load, and the one that follows the start of the subscription.
  await until(() => operations.filter((name) => name === 'Flight').length === 2);
  assert.deepEqual([await page.getByLabel('New gate').inputValue(), await spinners()], ['C42', 0]);

  operations.length = 0;
  await click('Save');
  await shows('.gate', 'C42');
  await page.getByRole('button', { name: 'Save', disabled: false }).waitFor();
  // A further change comes after all that the edit has caused, and costs one load itself.
  airport.advance(0, 'LAST_CALL');
  await shows('.badge', 'Last call');
  const loads = operations.filter((name) => name === 'Flight').length;
  assert.ok(loads >= 2 && loads <= 3, `${loads} loads`);
  assert.deepEqual(
    operations.filter((name) => name !== 'Flight'),
    ['SetGate'],
  );
});

it('shows a star before its answer, counts it, and rolls a refused one back', async (test) => {
  const { airport, click, hold, shows, star } = await open(test, LISBON, { user: 'ada' });
  let release = await hold('SetStar');
  await click('Star');
  await star(true);
  await release();
  await shows('.user', '★ 1');

  airport.advance(0, 'DEPARTED');
  await shows('.badge', 'Departed');
  release = await hold('SetStar');
  await click('Star');
  await star(false);
  await release();
  await shows('[role=alert]', 'The flight has departed');
  await star(true);
});

it('keeps the list when a reload fails, and has a button to retry', async (test) => {
  const { page, airport, operations, click, hold, shows } = await open(test, 'flights');
  await until(() => operations.filter((name) => name === 'FlightList').length === 2);
  const release = await hold('FlightList');
  airport.advance(0, 'LAST_CALL');
  await release((route) => route.fulfill({ status: 403 }));
  await shows('[role=alert]', 'could not be loaded');
  assert.equal(await page.locator('tbody tr').count(), 16);
  await click('Retry');
  await shows('.badge', 'Last call');
  assert.equal(await page.getByRole('alert').count(), 0);
});

it("does not send one user's star as the next user, nor show them the first one's stars", async (test) => {
  const beforeScripts = ({ airport }) => airport.setStar('ada', 'RX 151', true);
  const { page, airport, tokens, operations, click, shows, star } = await open(test, 'flights', {
    user: 'ada',
    beforeScripts,
  });
  await shows('td', 'Reykjavík ★');
  await click('Lisbon', 'link');
  await star(false);

  // Ada's star is refused for its token, and her refresh is slow.
  const refreshes = [];
  await page.route('**/token', (route) =>
    route.request().postData() === 'ada' ? refreshes.push(route) : route.continue(),
  );
  tokens.expireAll();
  await click('Star');
  await star(true);
  await until(() => refreshes.length > 0);

  await click('Sign out');
  await click('Ben');
  await shows('.user', 'ben · ★ 0');
  await star(false);
  const answered = page.waitForResponse((response) => response.request().postData() === 'ada');
  await refreshes[0].continue();
  await (await answered).finished();

  await page.goBack();
  await shows('td', 'Reykjavík');
  assert.equal(await page.locator('td', { hasText: '★' }).count(), 0);
  await click('Nairobi', 'link');
  await click('Star');
  await shows('.user', 'ben · ★ 1');
  assert.deepEqual([[...airport.starsOf('ada')], [...airport.starsOf('ben')]], [['RX 151'], ['RX 198']]);
  assert.equal(operations.filter((name) => name === 'SetStar').length, 1);
});

it('serves a prerendered page, which a signed-in visitor fills in with their own count', async (test) => {
  assert.ok(existsSync(new URL('../dist/browser/about/index.html', import.meta.url)));
  const beforeScripts = async ({ page, airport, operations }) => {
    await page.getByText('Sign in as').waitFor();
    airport.setStar('ada', 'RX 104', true);
    assert.deepEqual(operations, []);
  };
  const { shows } = await open(test, 'about', { user: 'ada', beforeScripts });
  await shows('.user', 'ada · ★ 1');
});
