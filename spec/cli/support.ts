import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { main } from '../../lib/cli/main.js';
import { listen } from '../servers/listen.js';
import { routerHandler } from '../servers/router.js';
import { startPhoenix } from '../servers/phoenix.js';
import { createSchema } from '../servers/schema.js';

const cleanups = [];
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

/** Runs something after the current test. */
export const afterTest = (cleanup) => cleanups.push(cleanup);

/** Starts the command in this process. `seen` fills as it writes. */
export function start(argv: string[], input: string | Buffer = '', env = {}) {
  const seen = { stdout: '', stderr: '' };
  const sink = (name) =>
    new Writable({
      write(chunk, _, done) {
        seen[name] += chunk;
        done();
      },
    });
  const stdin = Readable.from([input]);
  const stdio = { stdin: () => stdin, stdout: sink('stdout'), stderr: sink('stderr'), env };
  const done = main(argv, { ...stdio, signal: new AbortController().signal }).then((code) => ({ code, ...seen }));
  return { seen, done };
}

export const rxgql = (argv: string[], input?: string | Buffer, env?) => start(argv, input, env).done;

/** The path of a new folder that holds some files, by their relative paths. */
export function folder(files: Record<string, string | Buffer> = {}) {
  const root = mkdtempSync(join(tmpdir(), 'rxgql-cli-'));
  afterTest(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** The path of a new file. */
export const file = (content: string | Buffer) => join(folder({ input: content }), 'input');

/** The test schema on one port, over HTTP and over the graphql-ws package's server. */
export async function serve(create = createServer) {
  const { schema, stats } = createSchema();
  const requests = [];
  const sockets = [];
  const http = create(routerHandler(schema, { requests }));
  const onConnect = ({ connectionParams, extra }) => void sockets.push({ connectionParams, ...extra.request.headers });
  useServer({ schema, onConnect }, new WebSocketServer({ server: http }));
  const { url, cut, close } = await listen(http);
  afterTest(close);
  return { url, schema, stats, requests, sockets, cut, close };
}

/** A server that leaves each answer to the test. `bodies` holds what it was sent. */
export async function serveRaw(answer) {
  const bodies = [];
  const { url, close } = await listen(
    createServer(async (request, response) => {
      bodies.push(await text(request));
      answer(response.setHeader('content-type', 'application/json'), bodies.length);
    }),
  );
  afterTest(close);
  return { url, bodies };
}

/** A server whose sockets leave each answer to the test. Over HTTP it never answers. */
export async function serveSocket(answer = () => undefined) {
  const seen = { requests: [], upgrades: [], messages: [] };
  const http = createServer((request) => seen.requests.push(request));
  new WebSocketServer({ server: http }).on('connection', (socket, request) => {
    seen.upgrades.push(request);
    socket.on('message', (data) => {
      const message = JSON.parse(String(data));
      seen.messages.push(message);
      answer(message, (reply) => socket.send(JSON.stringify(reply)), { socket, request });
    });
  });
  const { url, close } = await listen(http);
  afterTest(close);
  return { url, ...seen };
}

/** A stand-in for AppSync's real-time endpoint, which gives each subscription one event. */
export const serveAppSync = () =>
  serveSocket(({ type, id }, send) => {
    if (type === 'connection_init') send({ type: 'connection_ack', payload: { connectionTimeoutMs: 300_000 } });
    if (type !== 'start') return;
    send({ type: 'ka' });
    send({ type: 'start_ack', id });
    send({ type: 'data', id, payload: { data: { tick: { id: 1 } } } });
  });

export async function servePhoenix() {
  const server = await startPhoenix();
  afterTest(server.close);
  const upgrades = [];
  server.wss.on('connection', (_, request) => upgrades.push(request));
  return { ...server, upgrades };
}

/** The output of a `tick` subscription. */
export const ticks = (...ids: number[]) => ids.map((id) => `{"data":{"tick":{"id":${id}}}}\n`).join('');
