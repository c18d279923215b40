import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { until } from '../support/observe.js';
import { afterTest, serve, serveRaw, ticks } from './support.js';

const root = join(__dirname, '../..');
let bin;

beforeAll(async () => {
  mkdirSync(join(root, '.tmp'), { recursive: true });
  bin = join(mkdtempSync(join(root, '.tmp/cli-')), 'bin.cjs');
  const entryPoints = [join(root, 'lib/cli/bin.ts')];
  const external = ['graphql', 'rxjs', 'undici'];
  await build({ entryPoints, outfile: bin, bundle: true, platform: 'node', external, logLevel: 'error' });
});
afterAll(() => rmSync(join(bin, '..'), { recursive: true }));

/** Starts the command as a process. Its output is not read until `read()`. */
function launch(argv, stdout = 'pipe') {
  const child = spawn(process.execPath, [bin, ...argv], { stdio: ['pipe', stdout, 'pipe'] });
  afterTest(() => child.kill('SIGKILL'));
  const seen = { stdout: '', stderr: '' };
  child.stderr.setEncoding('utf8').on('data', (chunk) => (seen.stderr += chunk));
  const read = () => (child.stdout.setEncoding('utf8').on('data', (chunk) => (seen.stdout += chunk)), run);
  const done = once(child, 'close').then(([code, signal]) => ({ code: code ?? signal, ...seen }));
  const run = { child, seen, done, read };
  return run;
}

const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';

describe.each(['http', 'ws'])('the process, over %s', (transport) => {
  const argvOf = ({ url }, query) => [url, '-t', transport, '--quiet', '-q', query];

  it('reads standard input, and exits by itself', async () => {
    const { child, done } = launch([(await serve()).url, '-t', transport]).read();
    child.stdin.end('{ hello }');
    expect(await done).toEqual({ code: 0, stdout: '{"data":{"hello":"Hello, world"}}\n', stderr: '' });
  });

  it('prints an event at once, and cancels on Ctrl-C', async () => {
    const server = await serve();
    const { child, seen, done } = launch(argvOf(server, HELD)).read();
    await until(() => seen.stdout);
    child.kill('SIGINT');
    expect(await done).toEqual({ code: 130, stdout: ticks(1), stderr: '' });
    await until(() => server.stats.running === 0);
  });

  it('ends quietly when its reader leaves', async () => {
    const server = await serve();
    const { child, seen, done } = launch(argvOf(server, 'subscription { tick(upTo: 999999, every: 2) { id } }')).read();
    await until(() => seen.stdout);
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 0, stderr: '' });
    await until(() => server.stats.running === 0);
  });
});

describe('the process', () => {
  /** 4 MB, with an error in it so that standard error tells when the result has been written. */
  const large = JSON.stringify({ data: { text: 'x'.repeat(4_000_000) }, errors: [{ message: 'written' }] });

  async function launchUnread() {
    const { url } = await serveRaw((response) => response.end(large));
    const run = launch([url, '-q', '{ text }']);
    await until(() => run.seen.stderr.includes('written'));
    return run;
  }

  it('waits for a slow reader, for longer than it waits for sockets', async () => {
    const run = await launchUnread();
    await new Promise((resolve) => setTimeout(resolve, 800));
    const { code, stdout } = await run.read().done;
    expect([code, stdout.length, stdout === `${large}\n`]).toEqual([1, large.length + 1, true]);
  });

  it.each([
    ['finishes its line for a reader that comes', (run) => run.read(), 130],
    ['stops at a second', (run) => run.child.kill('SIGINT'), 'SIGINT'],
  ])('after Ctrl-C %s', async (_, next, code) => {
    const run = await launchUnread();
    run.child.kill('SIGINT');
    await until(() => run.seen.stderr.includes('Ctrl-C again'));
    next(run);
    const result = await run.done;
    expect([result.code, result.stdout.endsWith('\n')]).toEqual([code, code === 130]);
  });

  it('exits on Ctrl-C while it waits to retry', async () => {
    const { url } = await serveRaw((response) => response.writeHead(503, { 'retry-after': '600' }).end());
    const { child, seen, done } = launch([url, '-q', '{ a }', '--retry', '1']).read();
    await until(() => seen.stderr.includes('retry 1'));
    child.kill('SIGINT');
    expect((await done).code).toBe(130);
  });

  it('has an exit code for each kind of failure', async () => {
    const { url } = await serve();
    const down = await serveRaw((response) => response.destroy());
    const lines = [
      [url, '-q', '{ fail }'],
      [url, '--nope'],
      [down.url, '-q', '{ hello }'],
    ];
    const results = await Promise.all(lines.map((argv) => launch(argv).read().done));
    expect(results.map(({ code }) => code)).toEqual([1, 2, 3]);
    for (const { stderr } of results) expect(stderr).toMatch(/^rxgql: .*\n$/);
  });

  (existsSync('/dev/full') ? it : it.skip)('fails when the disk is full', async () => {
    const full = openSync('/dev/full', 'w');
    afterTest(() => closeSync(full));
    const result = await launch([(await serve()).url, '-q', '{ hello }'], full).done;
    expect(result).toMatchObject({ code: 4, stderr: expect.stringMatching(/^rxgql: Cannot write.*ENOSPC.*\n$/) });
  });

  it('knows its version', async () => {
    const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    expect(await launch(['--version']).read().done).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  });
});
