// Starts the servers under third-party/, each in a process of its own, where it has its own packages.
// A server listens on loopback at the port in PORT (0 for any), prints its URL, and exits when its standard input ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, dirname, extname, join } from 'node:path';
import { createInterface } from 'node:readline';

const SOURCES = join(__dirname, 'third-party');
/** Where scripts/test-interop.mjs puts what it builds. */
const BUILT = join(__dirname, '../../.tmp/servers');
/** PostGraphile 5 does not run on Node 20. */
const NEWER_NODE = join(__dirname, '../../scripts/newer/node_modules/node24/bin/node');
const SPRING_CLASS_PATH = ['.', join(BUILT, 'spring/classes'), join(BUILT, 'spring/lib/*')].join(delimiter);

/** Some servers' graceful shutdown waits for every subscription to end. After this long, they are made to exit. */
const SHUTDOWN_GRACE = 3000;

/** The command that runs a server, by the extension of its source. */
const COMMANDS: Record<string, (source: string) => string[]> = {
  '.mjs': (source) => [source.includes('postgraphile') ? NEWER_NODE : process.execPath, source],
  '.rb': (source) => ['ruby', source],
  '.py': (source) => [join(BUILT, 'python/bin/python'), '-X', `pycache_prefix=${join(BUILT, 'python/cache')}`, source],
  '.go': () => [join(BUILT, 'gqlgen/server')],
  '.rs': () => [join(BUILT, 'async-graphql/debug/server')],
  // These flags shorten the start, which is most of this server's life.
  '.java': () => ['java', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', SPRING_CLASS_PATH, 'Server'],
};

async function launch(source: string, args: string[], port: string) {
  const path = join(SOURCES, source);
  const [command, ...commandArgs] = COMMANDS[extname(source)](path);
  // A process group of its own lets a signal reach a binary that the script has started, too.
  const options = { cwd: dirname(path), env: { ...process.env, PORT: port }, detached: true };
  const child = spawn(command, [...commandArgs, ...args], options);
  const signal = (name: NodeJS.Signals) => process.kill(-child.pid, name);
  const exited = once(child, 'close');

  // Servers log the failures that the tests cause, so their output is shown only if they do not start.
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  child.stderr.on('data', (chunk) => (output += chunk));

  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => /^(https?|wss?|postgres):\/\/\S+$/.test(line) && resolve(line));
    exited.then(
      ([code]) => reject(new Error(`${source} exited with ${code} before it listened:\n${output}`)),
      (cause) => reject(new Error(`${source} could not be started. npm run test:interop builds it.`, { cause })),
    );
  });
  return { url, signal, exited, endInput: () => child.stdin.end() };
}

/** Starts a server, given the path of its source under third-party/. */
export async function spawnServer(source: string, ...args: string[]) {
  let running = await launch(source, args, '0');
  const { url } = running;
  return {
    url,
    signal: (signal: NodeJS.Signals) => running.signal(signal),
    /** Stops the server with a signal, and starts it again at the same address. */
    async restart(signal: NodeJS.Signals, whileDown?: () => Promise<unknown>) {
      const stopping = running;
      stopping.signal(signal);
      const timer = setTimeout(stopping.endInput, SHUTDOWN_GRACE);
      await stopping.exited;
      clearTimeout(timer);
      await whileDown?.();
      running = await launch(source, args, new URL(url).port);
    },
    async close() {
      running.endInput();
      await running.exited;
    },
  };
}
