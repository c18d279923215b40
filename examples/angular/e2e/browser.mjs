import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { startServer } from '../server/server.mjs';

const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'];

/** Starts the browser that CHROMIUM names, or else one on the PATH, with its background traffic off. */
export function launchBrowser() {
  const folders = process.env.PATH.split(delimiter);
  const executablePath =
    process.env.CHROMIUM ?? NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error('No Chromium is on the PATH. Install one, or set CHROMIUM to its path.');
  const args = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];
  return chromium.launch({ executablePath, args });
}

export async function until(condition) {
  const deadline = Date.now() + 30_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `Still false: ${condition}`);
    await sleep(20);
  }
}

/**
 * Gives a test a page and a server of its own. Whatever the console reports as an error or a warning fails the test, apart
 * from a refused request.
 */
export async function openPage(browser, test) {
  const server = await startServer({ port: 0, tokenLifetime: 600_000 });
  const page = await browser.newPage();
  const problems = [];
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  test.after(async () => {
    await page.close();
    server.close();
    assert.deepEqual(
      problems.filter((problem) => !/status of 40[13]/.test(problem)),
      [],
    );
  });
  return { server, page };
}
