// Installs and builds the third-party servers, then runs the Jest project `interop`. Arguments go to Jest.
// Beside Node, it needs Python 3.11, Go 1.26, Rust, Java 17 with Maven, PostgreSQL, and Ruby with the gems that
// .ci/run installs. What it builds is kept in .tmp/servers/.
import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const ROOT = join(import.meta.dirname, '..');
const SOURCES = join(ROOT, 'spec/servers/third-party');
const BUILT = join(ROOT, '.tmp/servers');
const NPM_PACKAGES = ['common', 'apollo', 'appsync', 'codegen', 'hive', 'postgraphile', 'typescript-5'];

/** For each folder of sources: the files that its build depends on, and the commands that build it into `out`. */
const BUILDS = {
  'async-graphql': {
    inputs: ['Cargo.toml', 'Cargo.lock', 'src/main.rs'],
    commands: (out) => [['cargo', 'build', '--locked', '--target-dir', out]],
  },
  gqlgen: {
    inputs: ['go.mod', 'go.sum', 'gqlgen.yml', 'main.go', 'extras.graphql', '../../../scenarios/schema.graphql'],
    // The generator starts Go too. With the same flags, all three share what they compile. -N turns off optimisation.
    env: { GOFLAGS: '-buildvcs=false -gcflags=all=-N', CGO_ENABLED: '0' },
    commands: (out) => [
      ['go', 'tool', 'gqlgen', 'generate'],
      ['go', 'build', '-o', join(out, 'server'), '.'],
    ],
  },
  python: {
    inputs: ['requirements.txt'],
    commands: (out) => [
      ['python3', '-m', 'venv', '--clear', out],
      [join(out, 'bin/pip'), 'install', '--no-deps', '--no-compile', '--requirement', 'requirements.txt'],
    ],
  },
  spring: {
    inputs: ['pom.xml', 'Server.java'],
    // Jars of an earlier version would stay on the class path.
    startsEmpty: true,
    commands: (out) => [
      ['mvn', '--batch-mode', 'dependency:copy-dependencies', `-DoutputDirectory=${join(out, 'lib')}`],
      ['javac', '-parameters', '-cp', join(out, 'lib/*'), '-d', join(out, 'classes'), 'Server.java'],
    ],
  },
};

/** Several commands run at once, so a command's output is shown only if it fails. */
async function run([command, ...args], cwd, env) {
  try {
    await promisify(execFile)(command, args, { cwd, env: { ...process.env, ...env }, maxBuffer: Infinity });
  } catch (cause) {
    const reason = cause.code === 'ENOENT' ? `${command} is not on the PATH.` : cause.message + cause.stdout;
    throw new Error(`In ${cwd}: ${reason}`, { cause });
  }
}

async function build(name, { inputs, commands, env, startsEmpty }) {
  const folder = join(SOURCES, name);
  const out = join(BUILT, name);
  const stamp = join(out, 'inputs.sha256');
  const hash = createHash('sha256').update(JSON.stringify(commands(out)));
  for (const input of inputs) hash.update(readFileSync(join(folder, input)));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  console.error(`Building ${name}`);
  const start = Date.now();
  rmSync(startsEmpty ? out : stamp, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  for (const command of commands(out)) await run(command, folder, env);
  writeFileSync(stamp, digest);
  console.error(`Built ${name} in ${Math.round((Date.now() - start) / 1000)} s`);
}

const install = (folder) => run([process.execPath, join(ROOT, 'scripts/install.mjs'), '.'], folder);

console.error('Checking the packages and builds of the third-party servers');
const outcomes = await Promise.allSettled([
  ...Object.entries(BUILDS).map(([name, recipe]) => build(name, recipe)),
  ...[ROOT, join(ROOT, 'scripts/newer'), ...NPM_PACKAGES.map((name) => join(SOURCES, name))].map(install),
]);
const failures = outcomes.filter(({ status }) => status === 'rejected');
for (const { reason } of failures) console.error(reason.message);
if (failures.length > 0) process.exit(1);

const jest = ['node_modules/jest/bin/jest.js', ...process.argv.slice(2), '--selectProjects', 'interop'];
process.exit(spawnSync(process.execPath, jest, { cwd: ROOT, stdio: 'inherit' }).status ?? 1);
