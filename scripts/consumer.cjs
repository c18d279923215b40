// A user's program, run beside an installed rxgql. It must end by itself. Usage: node consumer.cjs import|require
/* eslint-disable @typescript-eslint/no-require-imports */
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { lastValueFrom, take, toArray } = require('rxjs');

const loader = process.argv[2];
const load = (name) => (loader === 'import' ? import(name) : require(name));

async function main() {
  const globals = Reflect.ownKeys(globalThis);
  const entries = ['dsl', 'schema', 'store', 'node', 'phoenix', 'actioncable', 'appsync', 'tabs', 'testing'];
  for (const entry of entries) await load(`rxgql/${entry}`);
  const { createClient, gql, httpTransport, retryWithBackoff, toData, webSocketTransport } = await load('rxgql');
  assert.deepEqual(Reflect.ownKeys(globalThis), globals, 'Importing has no side effect');

  // The stream never ends, and the server does not hold the process: only a leak in the client could.
  const server = createServer((_, response) => {
    response.writeHead(200, { 'content-type': 'multipart/mixed;boundary=graphql' });
    for (const n of [1, 2]) response.write(`--graphql\r\n\r\n{"payload":{"data":{"n":${n}}}}\r\n`);
  });
  server.on('upgrade', (_, socket) => socket.end('HTTP/1.1 401 Unauthorized\r\n\r\n'));
  await once(server.on('connection', (socket) => socket.unref()).listen(0, '127.0.0.1'), 'listening');
  server.unref();
  const url = `http://127.0.0.1:${server.address().port}/graphql`;
  const read = (transport) => {
    const events$ = createClient({ transport }).subscribe$(gql('subscription { n }'));
    return lastValueFrom(events$.pipe(retryWithBackoff(), toData(), take(2), toArray()));
  };

  for (const network of [{}, (await load('rxgql/node')).nodeNetwork()]) {
    assert.deepEqual(await read(httpTransport({ url, ...network })), [{ n: 1 }, { n: 2 }]);
  }
  // Only the Node side of the package can see the status of a refused upgrade.
  await assert.rejects(read(webSocketTransport({ url: url.replace('http', 'ws') })), { status: 401 });
  process.exitCode = 0;
  console.log(`A subscription runs by ${loader}`);
}

process.exitCode = 1;
main();
