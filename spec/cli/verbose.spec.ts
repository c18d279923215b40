import fc from 'fast-check';
import { bodyLines } from '../../lib/cli/trace/body-lines.js';
import { until } from '../support/observe.js';
import { rxgql, serve, serveAppSync, servePhoenix, serveRaw, serveSocket, start, ticks } from './support.js';

const TICKS = 'subscription { tick { id } }';

/** Eight characters of a credential are enough to fail. */
function expectHidden(stderr, ...credentials) {
  for (const credential of credentials) {
    for (let at = 0; at <= Math.max(credential.length - 8, 0); at++) {
      expect(stderr).not.toContain(credential.slice(at, at + 8));
    }
  }
}

describe('--verbose over HTTP', () => {
  it('shows the request and the response, and leaves standard output as it is', async () => {
    const { url } = await serve();
    const { stdout, stderr } = await rxgql([url, '--verbose', '-H', 'x-tenant: acme'], TICKS);
    expect(stdout).toBe(ticks(1, 2, 3));
    const lines = [`> POST ${url}`, '> x-tenant: acme', `> {"query":"${TICKS}"}`, '< 200 OK'];
    expect(stderr.split('\n')).toEqual(expect.arrayContaining(lines.map((line) => `rxgql: ${line}`)));
    expect(stderr).toMatch(/< content-type: multipart[^]*< .*"id":3/);
  });

  it.each([
    ['multipart/mixed; boundary=-', '\r\n---\r\n\r\n{}', '\r\n-----\r\n', '< {} (heartbeat)'],
    ['text/event-stream', ': ping\n\n', 'event: complete\ndata:\n\n', '< : ping (heartbeat)'],
  ])('shows a heartbeat in %s as it comes', async (type, heartbeat, end, shown) => {
    let response;
    const { url } = await serveRaw((given) => (response = given).setHeader('content-type', type).write(heartbeat));
    const { seen, done } = start([url, '--verbose'], TICKS);
    await until(() => seen.stderr.includes(shown));
    response.end(end);
    expect((await done).code).toBe(0);
  });

  it('shows each attempt, and a body that was cut short', async () => {
    const { url } = await serveRaw((response, count) =>
      count === 1 ? response.writeHead(503).end('Busy') : response.write('{"data', () => response.socket.end()),
    );
    const { code, stderr } = await rxgql([url, '--verbose', '--retry', '1'], '{ a }');
    expect([code, stderr]).toEqual([3, expect.stringMatching(/< 503[^]*< Busy[^]*> POST[^]*< 200[^]*< \{"data\n/)]);
  });

  it('hides every credential, also where the server echoes it or issues one', async () => {
    const sent = ['bearer-123456', 'crumb-7654321', 'odd#name#value', 'in-the-url-42', 'in-a-var-pw-1', 'literal-pw-2'];
    const issued = ['fresh-cookie-99', 'issued-jwt.x.y'];
    const { url } = await serveRaw((response) => {
      const message = [...sent, issued[0], encodeURIComponent(sent[2])].join(' and ');
      response.setHeader('set-cookie', `sid=${issued[0]}; Path=/`).setHeader('x-echo', sent[0]);
      response.end(JSON.stringify({ data: { login: { accessToken: issued[1] } }, errors: [{ message }] }));
    });
    const headers = [`Authorization: Bearer ${sent[0]}`, `Cookie: a=${sent[1]}`, `X-Odd: ${sent[2]}`, 'X-Api-Key: k9z'];
    const flags = [...headers.flatMap((header) => ['-H', header]), '-v', `password=${sent[4]}`, '--verbose'];
    const query = `mutation ($password: String) { login(a: $password, secret: "${sent[5]}") { accessToken } }`;
    const { stdout, stderr } = await rxgql([`${url}?q=${sent[3]}`, ...flags], query);
    expectHidden(stderr, ...sent, ...issued, 'k9z', encodeURIComponent(sent[2]));
    expect(stderr).toMatch(/> authorization: …\n[^]*< set-cookie: …\n[^]*GraphQL error: … and …/);
    expect(stdout).toContain(issued[1]);
  });

  it("hides a URL's login, and a key in its path", async () => {
    const { url } = await serveRaw((response) => response.end('{"errors":[{"message":"me:p@ss-word-1"}]}'));
    const key = '0123456789abcdef0123';
    const { stderr } = await rxgql([`${url.replace('//', '//me:p%40ss-word-1@')}/${key}`, '--verbose'], '{ a }');
    expectHidden(stderr, 'p@ss-word-1', btoa('me:p@ss-word-1'), key);
    expect(stderr).toContain(`> POST ${url}/…`);
  });

  it('cuts a long line, with no piece of a credential at the cut', async () => {
    const { url } = await serveRaw((response) =>
      response.writeHead(400).end(`${'x'.repeat(1995)}Zq7-token${'y'.repeat(9999)}`),
    );
    const { stderr } = await rxgql([url, '--verbose', '-H', 'authorization: Zq7-token'], '{ a }');
    expect(stderr).toContain(`< ${'x'.repeat(1995)}…yyyy (cut)\n`);
  });

  it('gives the same lines however a body is cut into chunks', () => {
    const lines = ['event: next', 'data: {"token":"é}😀"}', '--', '{"a":{"b":1}}', 'last'];
    const bytes = Buffer.from(lines.join('\r\n\r\n'));
    fc.assert(
      fc.property(fc.array(fc.nat(bytes.length)), (cuts) => {
        const seen = [];
        const { add, end } = bodyLines((line) => seen.push(line));
        const edges = [0, ...cuts.sort((a, b) => a - b)];
        edges.forEach((edge, index) => add(bytes.subarray(edge, edges[index + 1])));
        end();
        expect(seen).toEqual(lines);
      }),
    );
  });
});

describe('--verbose over a socket', () => {
  it('shows the upgrade, messages, heartbeats and the close, with no credential or control character', async () => {
    const { url } = await serveSocket(({ type, payload }, send, { socket }) => {
      if (type === 'pong') socket.close(4400, 'Bye \u001b[2J\u009b\u202e\nrxgql: forged');
      if (type !== 'connection_init') return;
      socket.ping();
      socket.send(JSON.stringify({ type: 'connection_ack', payload: Object.values(payload.any) }), { binary: true });
      send({ type: 'ping' });
    });
    const params = JSON.stringify({ any: { name: 'hunter2-hunter2' }, token: 'k9z' });
    const { stderr } = await rxgql([url, '-t', 'ws', '--verbose', '--connection-params', params], TICKS);
    expectHidden(stderr, 'hunter2-hunter2', 'k9z');
    expect(stderr.split('\n').map((line) => line.replace('rxgql: ', ''))).toEqual(
      expect.arrayContaining([
        `> GET ${url.replace('http', 'ws')}`,
        '> sec-websocket-protocol: graphql-transport-ws, graphql-ws',
        '< 101 Switching Protocols',
        '< ping frame (heartbeat)',
        '< {"type":"connection_ack","payload":["…"]}',
        '< {"type":"ping"} (heartbeat)',
        '> {"type":"pong"} (heartbeat)',
        '* Closed with 4400 Bye \\u001b[2J\\u009b\\u202e\\nrxgql: forged',
      ]),
    );
    expect(stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^rxgql: forged/mu);
  });

  it.each(['subprotocol', 'query'])("hides AppSync's key in the %s and in messages", async (place) => {
    const { url, upgrades } = await serveAppSync();
    const flags = ['-t', 'appsync', '--api-key', 'da2-abcdefghij', '--auth-in', place, '-n', '1', '--verbose'];
    const { stdout, stderr } = await rxgql([url, ...flags], TICKS);
    const [, encoded] = /header[-=](\w+)/.exec(upgrades[0].url + upgrades[0].headers['sec-websocket-protocol']);
    expectHidden(stderr, 'da2-abcdefghij', encoded);
    expect(stdout).toBe(ticks(1));
    expect(stderr).toMatch(/> .*"x-api-key":"…"[^]*< \{"type":"ka"\} \(heartbeat\)/);
  });

  it("hides Phoenix's token and params", async () => {
    const flags = ['-t', 'phoenix', '--token', 'SFMyNTY.signed', '--connection-params', '{"u":"k9z"}', '--verbose'];
    const { stderr } = await rxgql([(await servePhoenix()).url, ...flags], '{ hello }');
    expectHidden(stderr, 'SFMyNTY.signed', btoa('SFMyNTY.signed'), 'k9z');
    expect(stderr).toMatch(/websocket\?…\n.*protocol: phoenix, …\n[^]*> .*phx_join[^]*< .*Hello, world/);
  });

  it('shows why an upgrade was refused', async () => {
    const flags = ['-t', 'phoenix', '--connection-params', '{"token":"bad"}', '--verbose'];
    expect((await rxgql([(await servePhoenix()).url, ...flags], '{ hello }')).stderr).toMatch(/^rxgql: \* .*403/m);
  });
});

it.each([[[]], [['schema']]])('hides an echo in a GraphQL error without --verbose too: %j', async (command) => {
  const { url } = await serveRaw((response) => response.end('{"errors":[{"message":"Bad token abc-123456"}]}'));
  const { stderr } = await rxgql([...command, url, '-H', 'authorization: Bearer abc-123456'], '{ a }');
  expect(stderr).toMatch(/Bad token …\n$/);
});
