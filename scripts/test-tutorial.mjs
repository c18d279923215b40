// Follows docs/getting-started.md in an empty folder, and checks the screen in Chromium. The files and commands come out
// of the page. Only the path of the clone and the two ports are replaced. The git install takes what is committed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const root = join(import.meta.dirname, '..');
const PATIENCE = 60_000;

execFileSync(process.execPath, ['scripts/install.mjs', 'spec/browsers'], { cwd: root, stdio: 'inherit' });
const { launch } = await import('../spec/browsers/driver.mjs');

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const [serverPort, pagePort] = await freePorts(2);
const page = readFileSync(join(root, 'docs/getting-started.md'), 'utf8')
  .replace(/\b(4000|5173)\b/g, (port) => (port === '4000' ? serverPort : pagePort))
  .replace('file:///path/to/rxgql', pathToFileURL(root).href);
const blocks = Array.from(page.matchAll(/^```(\w+)\n([^]*?)^```/gm), ([, language, text]) => ({ language, text }));
const [, pageUrl] = /open\s+<(.*?)>/.exec(page);

const folder = mkdtempSync(join(tmpdir(), 'rxgql-tutorial-'));
// Under `npm run`, these would point the page's own `npm` at this project.
const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local_prefix)/.test(name));
const env = { ...Object.fromEntries(inherited), npm_config_audit: 'false', npm_config_fund: 'false' };
const running = new Set();

/** Starts a block of commands in a process group of its own, so that stopping it also stops what it started. */
function start(commands) {
  console.log(commands.replace(/^(?=.)/gm, '$ ').trimEnd());
  const shell = spawn('sh', ['-ec', commands], {
    cwd: folder,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  shell.stdout.resume();
  const job = {
    exited: once(shell, 'close').finally(() => running.delete(job)),
    stop: () => {
      process.kill(-shell.pid, 'SIGKILL');
      return job.exited;
    },
  };
  running.add(job);
  return job;
}

async function run(commands) {
  const [code] = await start(commands).exited;
  assert.equal(code, 0, `Failed: ${commands}`);
}

/** Waits until `read` gives the expected value, and otherwise fails with the last one. */
async function eventually(read, expected) {
  const end = Date.now() + PATIENCE;
  for (;;) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > end) throw error;
      await sleep(100);
    }
  }
}

async function serve(commands, url) {
  const job = start(commands);
  await eventually(async () => (await fetch(url, { method: 'HEAD' })).ok, true);
  return job;
}

function writeFiles() {
  for (const { text } of blocks.filter(({ language }) => language !== 'sh')) {
    const [, name] = /^(?:\/\/|<!--) (\w+\.\w+)/.exec(text) ?? assert.fail(`This block names no file:\n${text}`);
    appendFileSync(join(folder, name), text);
  }
}

async function follow(browser) {
  const commands = blocks.filter(({ language }) => language === 'sh').map(({ text }) => text);
  assert.equal(commands.length, 4, 'The page has a block of commands that this script does not follow');
  const [install, startServer, startVite, addFromTerminal] = commands;
  const tokenUrl = `http://127.0.0.1:${serverPort}/token`;

  await run(install);
  writeFiles();
  const server = await serve(startServer, tokenUrl);
  await serve(startVite, pageUrl);

  const tab = await browser.open(pageUrl);
  const textsOf = (selector) => tab.page.$$eval(selector, (elements) => elements.map((each) => each.textContent));
  const shows = (status, ...notes) => eventually(() => textsOf('h1, li'), [status, ...notes]);
  const says = (message) => eventually(() => textsOf('output'), [message]);
  const add = async (text) => {
    await tab.page.$eval('input', (input, value) => (input.value = value), text);
    await tab.page.click('button');
  };

  await shows('ready', 'Hello');
  await add('<b>Milk</b>');
  await says('Saved');
  await shows('ready', 'Hello', '<b>Milk</b>');
  await add('');
  await says('A note needs text');
  await run(addFromTerminal);
  await shows('ready', 'Hello', '<b>Milk</b>', 'From afar');

  await server.stop();
  await shows('reconnecting', 'Hello', '<b>Milk</b>', 'From afar');
  await serve(startServer, tokenUrl);
  await shows('ready', 'Hello');
  await add('Again');
  await shows('ready', 'Hello', 'Again');
}

const stopAll = () => Promise.all([...running].map((job) => job.stop()));
// A process group of its own does not get the terminal's Ctrl-C.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stopAll);

let browser;
try {
  browser = await launch('chromium');
  await follow(browser);
  console.log('The tutorial works as written');
} finally {
  await stopAll();
  await browser?.quit();
  rmSync(folder, { recursive: true, force: true });
}
