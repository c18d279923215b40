// The soak test of the built library, on loopback. It exits with 1 if any scenario fails.
// Usage: node bench/soak/run.mjs [--short] [--seed N] [--only TEXT] [--skew N]
//   --short  a tenth of the load, and nothing that is timed
//   --seed   picks the faults and the bytes at which they strike (default: random)
//   --only   runs the scenarios whose name contains the text
//   --skew   is added to each resume cursor; with 1 or -1 the soak must fail
import { execFile } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { isSocket, PLAIN, PROTOCOLS } from './protocols.mjs';

const { values } = parseArgs({
  options: {
    short: { type: 'boolean', default: false },
    seed: { type: 'string', default: String(randomInt(2 ** 31)) },
    only: { type: 'string', default: '' },
    skew: { type: 'string', default: '0' },
  },
});

function integer(name) {
  if (!/^-?\d+$/.test(values[name])) throw new TypeError(`--${name} must be an integer`);
  return Number(values[name]);
}

const share = values.short ? 0.1 : 1;
const settings = {
  seed: integer('seed'),
  skew: integer('skew'),
  events: 100_000 * share,
  faults: 1000 * share,
  subscriptions: 10_000 * share,
  streams: 1000 * share,
};
const TIME_LIMIT = values.short ? 180_000 : 600_000;

const named = (scenario, protocols) =>
  protocols.map((protocol) => `${scenario}/${protocol}`).filter((name) => name.includes(values.only));

const untimed = [
  ...named('faults', Object.keys(PROTOCOLS)),
  ...named('crowd', [...PLAIN.filter(isSocket), 'multipart-http2']),
];
const timed = values.short ? [] : named('growth', PLAIN);
if (!untimed.length && !timed.length) throw new TypeError(`No scenario's name contains ${values.only}`);

async function run(name) {
  const startedAt = Date.now();
  const args = ['--expose-gc', join(import.meta.dirname, 'scenario.mjs'), name, JSON.stringify(settings)];
  const outcome = await promisify(execFile)(process.execPath, args, { timeout: TIME_LIMIT }).catch((error) => error);
  const failed = outcome instanceof Error;
  if (failed) process.exitCode = 1;
  const report = `${outcome.stdout}${outcome.stderr}${outcome.killed ? 'It did not end by itself in time.' : ''}`;
  console.log(`${failed ? 'FAIL' : 'ok'} ${name} (${Math.round((Date.now() - startedAt) / 1000)} s)`);
  console.log(report.trim().replace(/^/gm, '    '));
}

async function drain(queue) {
  while (queue.length) await run(queue.shift());
}

console.log(`Seed ${settings.seed}`);
// The faults spend most of their time waiting for deadlines, so three scenarios run side by side.
await Promise.all([drain(untimed), drain(untimed), drain(untimed)]);
await drain(timed);
