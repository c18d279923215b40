// Chromium and Firefox, through Puppeteer. Neither may reach anything but the test's own servers.
import puppeteer from 'puppeteer-core';
import { findProgram } from './programs.mjs';

const START_TIME = 120_000;

const CHROMIUM_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-gpu',
  '--disable-quic',
  '--disable-sync',
  '--no-pings',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
  // Chromium refuses to start its sandbox as root.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

const FIREFOX_PREFERENCES = {
  'app.normandy.enabled': false,
  'app.update.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.safebrowsing.downloads.remote.enabled': false,
  'browser.topsites.contile.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // No name is looked up. Addresses and localhost still work.
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
  'telemetry.fog.test.localhost_port': -1,
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.server': '',
  'toolkit.telemetry.unified': false,
};

async function start(options) {
  const browser = await puppeteer.launch({ acceptInsecureCerts: true, timeout: START_TIME, ...options });
  return {
    version: await browser.version(),
    newTab: async () => {
      const page = await browser.newPage();
      return {
        page,
        run: (expression) => page.evaluate(expression),
        goto: async (url) => void (await page.goto(url, { timeout: START_TIME })),
        close: () => page.close(),
      };
    },
    quit: () => browser.close(),
  };
}

export const launchChromium = async (env) =>
  start({ env, executablePath: findProgram('chromium-headless-shell'), headless: 'shell', args: CHROMIUM_FLAGS });

export const launchFirefox = async (env) =>
  start({
    // Without the second, Firefox ignores the preference by which Puppeteer turns off its remote settings.
    env: { ...env, MOZ_CRASHREPORTER_DISABLE: '1', MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
    browser: 'firefox',
    executablePath: findProgram('firefox-esr', 'firefox'),
    extraPrefsFirefox: FIREFOX_PREFERENCES,
    // Puppeteer's record of requests would keep every byte of a stream.
    networkEnabled: false,
  });
