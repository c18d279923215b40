// WebKitGTK's MiniBrowser on a virtual display, through plain WebDriver (https://www.w3.org/TR/webdriver2/).
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from './programs.mjs';

const START_TIME = 120_000;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const findMiniBrowser = () =>
  readdirSync('/usr/lib')
    .map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`)
    .find(existsSync) ?? findProgram('MiniBrowser');

/** Starts the display and WebKitWebDriver. `stop` ends both, and the browser with them. */
async function startDriver(env) {
  const [xvfb, webDriver] = [findProgram('Xvfb'), findProgram('WebKitWebDriver')];
  // Xvfb picks a free display, and writes its number to the descriptor once it is ready.
  const display = spawn(xvfb, ['-displayfd', '1', '-nolisten', 'tcp'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [number] = await once(display.stdout, 'data', { signal: AbortSignal.timeout(START_TIME) });
  const port = await freePort();
  const driver = spawn(webDriver, ['--host=127.0.0.1', `--port=${port}`], {
    env: { ...env, DISPLAY: `:${Number(number)}`, NO_AT_BRIDGE: '1', WEBKIT_DISABLE_COMPOSITING_MODE: '1' },
    stdio: 'ignore',
    // A process group of its own, which the browser's processes join.
    detached: true,
  });

  const stop = () => {
    process.off('exit', stop);
    display.kill();
    if (driver.exitCode === null && driver.signalCode === null) process.kill(-driver.pid, 'SIGKILL');
  };
  process.on('exit', stop);

  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver ${method} ${path}: ${value.error} ${value.message}`);
    return value;
  };
  return { send, stop };
}

async function startSession(send) {
  const end = Date.now() + START_TIME;
  while (!(await send('GET', '/status').catch(() => false)) && Date.now() < end) await sleep(100);
  const browserOptions = { binary: findMiniBrowser(), args: ['--automation'] };
  const alwaysMatch = { acceptInsecureCerts: true, 'webkitgtk:browserOptions': browserOptions };
  return send('POST', '/session', { capabilities: { alwaysMatch } });
}

export async function launchWebKit(env) {
  const { send, stop } = await startDriver(env);
  const { sessionId, capabilities } = await startSession(send).catch((error) => {
    stop();
    throw error;
  });
  const session = `/session/${sessionId}`;
  // The first window stays blank: the session would end with its last window.
  const blank = await send('GET', `${session}/window`);

  // A session has one current window, so commands go one at a time.
  let current = blank;
  let queue = Promise.resolve();
  const command = (handle, method, path, body) => {
    const result = queue.then(async () => {
      if (current !== handle) await send('POST', `${session}/window`, { handle });
      current = handle;
      return send(method, session + path, body);
    });
    queue = result.catch(() => undefined);
    return result;
  };

  /** Polls for the result, since waiting for it in one command would hold up every other tab. */
  let runs = 0;
  const run = async (handle, expression) => {
    const execute = (script) => command(handle, 'POST', '/execute/sync', { script, args: [] });
    const slot = `window.rxgqlRun${runs++}`;
    let outcome = await execute(`${slot} = ''; return Promise.race([
      (${expression}).then((text) => (${slot} = text)),
      new Promise((resolve) => setTimeout(resolve, 20, '')),
    ]);`);
    while (outcome === '') {
      await sleep(50);
      outcome = await execute(`return ${slot}`);
    }
    if (outcome === null) throw new Error('The page was left before the script ended');
    return outcome;
  };

  return {
    version: `WebKitGTK/${capabilities.browserVersion}`,
    newTab: async () => {
      const { handle } = await command(blank, 'POST', '/window/new', { type: 'tab' });
      return {
        run: (expression) => run(handle, expression),
        goto: async (url) => void (await command(handle, 'POST', '/url', { url })),
        close: async () => void (await command(handle, 'DELETE', '/window')),
      };
    },
    quit: async () => stop(),
  };
}
