// One interface to Chromium, Firefox and WebKit. Run `node scripts/install.mjs spec/browsers` first.
//
//   const browser = await launch('firefox');
//   const tab = await browser.open(url);      // The tabs of one browser share locks, channels and connections.
//   await tab.evaluate((a, b) => a + b, 1, 2); // The function may be async. Arguments and result are JSON.
//   await tab.until(() => window.ready);       // Gives the first truthy result.
//   await tab.goto(other);
//   await tab.close();
//   await browser.quit();
//
// In Chromium and Firefox, `tab.page` is the Puppeteer page, for what only one engine can do.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium, launchFirefox } from './puppeteer.mjs';
import { launchWebKit } from './webkit.mjs';

const LAUNCHERS = { chromium: launchChromium, firefox: launchFirefox, webkit: launchWebKit };
const PATIENCE = 60_000;

/** The engines to test: all three, or those in a list such as `BROWSERS=chromium,webkit`. */
export const ENGINES = process.env.BROWSERS?.split(',').filter(Boolean) ?? Object.keys(LAUNCHERS);

/** Adds what all engines do alike to a tab that can evaluate an expression. */
function completeTab({ run, ...tab }) {
  const evaluate = async (action, ...args) => {
    const call = `(${action})(...${JSON.stringify(args)})`;
    // tsx wraps named functions in a helper `__name`, which the page lacks.
    const outcome = await run(`(async (__name) => {
      try { return JSON.stringify({ value: await ${call} }); }
      catch (error) { return JSON.stringify({ failure: error + '\\n' + error?.stack }); }
    })((named) => named)`);
    const { value, failure } = JSON.parse(outcome);
    if (failure) throw new Error(`In the page: ${failure}`);
    return value;
  };

  const until = async (condition, ...args) => {
    const end = Date.now() + PATIENCE;
    while (Date.now() < end) {
      const value = await evaluate(condition, ...args);
      if (value) return value;
      await sleep(50);
    }
    throw new Error(`Still false after ${PATIENCE} ms: ${condition}`);
  };

  return { ...tab, evaluate, until };
}

/** Starts a browser with an empty profile. It accepts any certificate, so that a test can serve HTTP/2. */
export async function launch(engine) {
  if (!LAUNCHERS[engine]) throw new Error(`No such engine: ${engine}. Use ${Object.keys(LAUNCHERS).join(', ')}`);
  const home = mkdtempSync(join(tmpdir(), `rxgql-${engine}-`));
  const removeHome = () => rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$|^XDG_/i.test(name));
  const browser = await LAUNCHERS[engine]({ ...Object.fromEntries(inherited), HOME: home }).catch((error) => {
    removeHome();
    throw error;
  });

  return {
    engine,
    version: browser.version,
    open: async (url) => {
      const tab = completeTab(await browser.newTab());
      await tab.goto(url);
      return tab;
    },
    quit: () => browser.quit().finally(removeHome),
  };
}
