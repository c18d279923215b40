import { createServer as createPlainServer } from 'node:http';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { makeCertificates } from '../servers/certificates.js';
import { listen } from '../servers/listen.js';
import { until } from '../support/observe.js';
import { afterTest, file, rxgql, serve, serveRaw, start, ticks } from './support.js';

const HELLO = '{"data":{"hello":"Hello, world"}}\n';
const HELD = 'subscription { tick(upTo: 2, hold: true) { id } }';

describe.each(['http', 'sse', 'ws', 'graphql-transport-ws'])('rxgql URL --transport %s', (transport) => {
  const run = ({ url }, query, ...flags) => rxgql([url, '-t', transport, ...flags], query);

  it('prints a result, and nothing else', async () => {
    expect(await run(await serve(), '{ hello }')).toEqual({ code: 0, stdout: HELLO, stderr: '' });
  });

  it('prints a line for each event, and status apart', async () => {
    expect(await run(await serve(), 'subscription { tick { id } }')).toEqual({
      code: 0,
      stdout: ticks(1, 2, 3),
      stderr: expect.stringMatching(/^rxgql: Subscribed to \S+\n$/),
    });
  });

  it('cancels after --take', async () => {
    const server = await serve();
    expect(await run(server, HELD, '-n', '2', '--quiet')).toEqual({ code: 0, stdout: ticks(1, 2), stderr: '' });
    await until(() => server.stats.running === 0);
  });

  it.each(['{ hello fail }', '{ nope }'])('prints the errors of %s, and exits with 1', async (query) => {
    const { code, stdout, stderr } = await run(await serve(), query);
    expect(code).toBe(1);
    expect(stderr).toBe(`rxgql: GraphQL error: ${JSON.parse(stdout).errors[0].message}\n`);
  });

  it('keeps its events and exits with 3 when the connection drops', async () => {
    const server = await serve();
    const { seen, done } = start([server.url, '-t', transport], HELD);
    await until(() => seen.stdout === ticks(1, 2));
    server.cut();
    expect(await done).toMatchObject({ code: 3, stdout: ticks(1, 2) });
  });

  it('gives up on a result after --timeout', async () => {
    const { url } = transport.includes('ws') ? await serve() : await serveRaw(() => undefined);
    const { code, stderr } = await run({ url }, '{ slow(ms: 400) }', '--timeout', '0.05s');
    expect([code, stderr]).toEqual([3, expect.stringMatching(/ --timeout \(50 ms\)/)]);
  });
});

describe('rxgql URL', () => {
  it('takes the operation from a file, and the one that is named', async () => {
    const { url } = await serve();
    const path = file('query A { fail } query B { hello }');
    expect((await rxgql([url, path, '--operation-name', 'B'])).stdout).toBe(HELLO);
  });

  it('reads each --var as its declared type, on top of --variables', async () => {
    const { url, bodies } = await serveRaw((response) => response.end('{"data":{}}'));
    const query = 'query ($s: String!, $id: ID, $n: Int, $e: Color, $l: [String], $o: In, $kept: Int) { f }';
    const pairs = ['s=true', 'id=007', 'n=5', 'e=RED', 'l=["a=b"]', 'o={"a":null}'].flatMap((pair) => ['-v', pair]);
    await rxgql([url, '-q', query, ...pairs, '--variables', '{"n":1,"kept":1}', '--variables', '@-'], '{"kept":2}');
    expect(JSON.parse(bodies[0]).variables).toEqual({
      s: 'true',
      id: '007',
      n: 5,
      e: 'RED',
      l: ['a=b'],
      o: { a: null },
      kept: 2,
    });
  });

  it('keeps every digit, both ways', async () => {
    const result = '{"data":{"n":[9007199254740993,-0.12345678901234567890,1e400,"9007199254740993"]}}';
    const { url, bodies } = await serveRaw((response) => response.end(result));
    const flags = ['--variables', '{"a": 18446744073709551615}', '-v', 'b=9007199254740993'];
    expect((await rxgql([url, ...flags], 'query ($a: Long, $b: Long) { n }')).stdout).toBe(`${result}\n`);
    expect(bodies[0]).toContain('"variables":{"a":18446744073709551615,"b":9007199254740993}');
  });

  it('sends headers from flags, files and the URL', async () => {
    const { url, requests } = await serve();
    const flags = ['-H', 'X-A: 1:2', '-H', 'x-a:3', '-H', `@${file('# note\r\nCookie: a=1\r\n\r\ncookie: b=2\r\n')}`];
    await rxgql([url.replace('//', '//me:p%40ss@'), ...flags], '{ hello }');
    expect(requests[0].headers).toMatchObject({
      'x-a': '1:2, 3',
      cookie: 'a=1; b=2',
      authorization: `Basic ${btoa('me:p@ss')}`,
    });
  });

  it('takes ws:// as a WebSocket, with headers and connection parameters', async () => {
    const { url, sockets } = await serve();
    await rxgql([url.replace('http', 'ws'), '-H', 'x-a: 1', '--connection-params', '{"token":"t"}'], '{ hello }');
    expect(sockets).toMatchObject([{ 'x-a': '1', connectionParams: { token: 't' } }]);
  });

  it('retries as often as it is told, and says so', async () => {
    const { url, bodies } = await serveRaw((response) => response.writeHead(503, { 'retry-after': '0' }).end('Busy'));
    const { code, stderr } = await rxgql([url, '--retry', '2'], '{ hello }');
    expect([code, bodies.length]).toEqual([3, 3]);
    expect(stderr).toMatch(/503.*retry 1 in.*\n.*retry 2 in.*\n.*503.*\n$/);
  });

  it('does not retry a mutation that may have run', async () => {
    const { url, bodies } = await serveRaw((response) => response.destroy());
    const { code, stderr } = await rxgql([url, '--retry', 'forever'], 'mutation { add }');
    expect([code, bodies.length, stderr]).toEqual([3, 1, expect.stringContaining('may have run')]);
  });

  it('warns of a gap when it subscribes again', async () => {
    const { url, cut } = await serve();
    const { seen, done } = start([url, '--retry', 'forever', '-n', '4'], HELD);
    await until(() => seen.stdout === ticks(1, 2));
    cut();
    expect(await done).toEqual({
      code: 0,
      stdout: ticks(1, 2, 1, 2),
      stderr: expect.stringContaining('may have been missed'),
    });
  });

  it('ends a silent stream after --idle-timeout', async () => {
    const { code, stderr } = await rxgql([(await serve()).url, '--idle-timeout', '100'], HELD);
    expect([code, stderr]).toEqual([3, expect.stringContaining('silent for --idle-timeout (100 ms)')]);
  });

  it('prints deferred snapshots, and tells each error once', async () => {
    const payloads = [
      { data: { a: null }, errors: [{ message: 'no \u001b[2Ja' }], hasNext: true },
      { incremental: [{ path: [], data: { b: 2 } }], hasNext: false },
    ];
    const { url } = await serveRaw((response) =>
      response
        .setHeader('content-type', 'multipart/mixed; boundary=-')
        .end(`${payloads.map((payload) => `\r\n---\r\n\r\n${JSON.stringify(payload)}`).join('')}\r\n-----\r\n`),
    );
    const { code, stdout, stderr } = await rxgql([url], '{ a ... @defer { b } }');
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).data),
    ).toEqual([{ a: null }, { a: null, b: 2 }]);
    expect([code, stderr]).toEqual([1, 'rxgql: GraphQL error: no \uFFFD[2Ja\n']);
  });

  it('points to a WebSocket when the server has no subscriptions over HTTP', async () => {
    const { url } = await serveRaw((response) => response.end('{"data":{"tick":null}}'));
    expect(await rxgql([url], HELD)).toEqual({
      code: 3,
      stdout: '',
      stderr: expect.stringContaining('try --transport ws'),
    });
  });

  it('goes through --proxy', async () => {
    const { url } = await serve();
    const { host, port } = new URL(url);
    const tunnels = [];
    const proxy = await listen(
      createPlainServer().on('connect', (request, socket) => {
        tunnels.push(request.url);
        socket.write('HTTP/1.1 200 OK\r\n\r\n');
        pipeline(socket, connect(Number(port), '127.0.0.1'), socket, () => undefined);
      }),
    );
    afterTest(proxy.close);
    expect((await rxgql([url, '--proxy', `http://127.0.0.1:${proxy.port}`], '{ hello }')).stdout).toBe(HELLO);
    expect(tunnels).toContain(host);
  });

  it.each(['http', 'ws'])('uses the TLS options over %s', async (transport) => {
    const { ca, server, client } = makeCertificates();
    const { url } = await serve((handler) => createServer({ ...server, ca, requestCert: true }, handler));
    const run = (...flags) => rxgql([url.replace('http', `${transport}s`), ...flags], '{ hello }');
    const identity = ['--cert', file(client.cert), '--key', file(client.key)];
    expect((await run(...identity, '--ca', file(ca))).stdout).toBe(HELLO);
    expect((await run(...identity, '--insecure')).stdout).toBe(HELLO);
    expect((await run(...identity)).code).toBe(3);
    expect((await run('--ca', file(ca))).code).toBe(3);
  });
});
