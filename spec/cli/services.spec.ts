import { printSchema } from 'graphql';
import { startActionCable } from '../servers/action-cable.js';
import { createSchema } from '../servers/schema.js';
import { closingAfterEach } from '../support/closing.js';
import { file, rxgql, serve, serveAppSync, servePhoenix, ticks } from './support.js';

const TICKS = 'subscription { tick(hold: true) { id } }';
const fromBase64 = (text) => Buffer.from(text, 'base64').toString();

describe('--channel', () => {
  const own = closingAfterEach();

  it("names ActionCable's channel", async () => {
    const { url, wss } = own(await startActionCable());
    const channels = new Set();
    const noteChannel = (text) => channels.add(JSON.parse(JSON.parse(String(text)).identifier).channel);
    wss.on('connection', (socket) => socket.on('message', noteChannel));
    const { stdout } = await rxgql([url, '-t', 'actioncable', '--channel', 'ApiChannel'], '{ hello }');
    expect([stdout, ...channels]).toEqual(['{"data":{"hello":"Hello, world"}}\n', 'ApiChannel']);
  });

  it('is refused with another transport', async () => {
    const { url } = own(await startActionCable());
    const { stderr } = await rxgql([url, '--channel', 'ApiChannel'], '{ hello }');
    expect(stderr).toContain('--channel needs --transport actioncable');
  });
});

describe('--transport phoenix', () => {
  it('runs a query and a subscription, and fetches the schema', async () => {
    const argv = [(await servePhoenix()).url, '-t', 'phoenix', '--quiet'];
    expect((await rxgql(argv, '{ hello }')).stdout).toBe('{"data":{"hello":"Hello, world"}}\n');
    expect(await rxgql([...argv, '-n', '3'], TICKS)).toEqual({ code: 0, stdout: ticks(1, 2, 3), stderr: '' });
    expect((await rxgql(['schema', ...argv])).stdout).toBe(`${printSchema(createSchema().schema)}\n`);
  });

  it('sends params with all their digits, headers, and the token of the environment', async () => {
    const { url, upgrades } = await servePhoenix();
    const flags = ['--connection-params', '{"user":{"id":9007199254740993},"a":"b&c"}', '-H', 'x-a: 1'];
    await rxgql([url, '-t', 'phoenix', ...flags], '{ hello }', { RXGQL_TOKEN: 'signed' });
    const [{ url: path, headers }] = upgrades;
    const params = Object.fromEntries(new URL(path, url).searchParams);
    expect(params).toEqual({ 'user[id]': '9007199254740993', a: 'b&c', vsn: '2.0.0' });
    expect(headers['x-a']).toBe('1');
    expect(fromBase64(headers['sec-websocket-protocol'].split('.').at(-1))).toBe('signed');
  });

  it('exits with 3 when the socket is refused', async () => {
    const argv = [(await servePhoenix()).url, '-t', 'phoenix', '--connection-params', '{"token":"bad"}'];
    expect(await rxgql(argv, '{ hello }')).toEqual({ code: 3, stdout: '', stderr: expect.stringContaining('403') });
  });
});

describe('--transport appsync', () => {
  describe.each([
    ['--api-key', () => ['--api-key', 'da2-k'], {}, { 'x-api-key': 'da2-k' }],
    ['--jwt', () => ['--jwt', 'a.b.c'], {}, { Authorization: 'a.b.c' }],
    ['a file', () => ['--token', `@${file('\uFEFFa.b.c\r\n')}`], {}, { Authorization: 'a.b.c' }],
    ['the environment', () => [], { RXGQL_API_KEY: 'da2-k' }, { 'x-api-key': 'da2-k' }],
    ['a flag over the environment', () => ['--token', 't'], { RXGQL_API_KEY: 'da2-k' }, { Authorization: 't' }],
  ])('with %s', (_, flags, env, expected) => {
    it('authorises a query', async () => {
      const { url, requests } = await serve();
      expect((await rxgql([url, '-t', 'appsync', ...flags()], '{ hello }', env)).code).toBe(0);
      expect(requests[0].headers).toMatchObject(Object.fromEntries(new Headers(expected)));
    });

    it('authorises the socket and the subscription', async () => {
      const { url, upgrades, messages } = await serveAppSync();
      const { code, stdout } = await rxgql([url, '-t', 'appsync', '-n', '1', ...flags()], TICKS, env);
      expect([code, stdout]).toEqual([0, ticks(1)]);
      const authorization = { ...expected, host: new URL(url).host };
      const [, header] = upgrades[0].headers['sec-websocket-protocol'].split('header-');
      expect(JSON.parse(fromBase64(header))).toEqual(authorization);
      expect(messages[1].payload.extensions).toEqual({ authorization });
    });
  });

  it('can put the key in the query string', async () => {
    const { url, upgrades } = await serveAppSync();
    await rxgql([url, '-t', 'appsync', '-n', '1', '--api-key', 'da2-k', '--auth-in', 'query'], TICKS);
    expect(fromBase64(new URL(upgrades[0].url, url).searchParams.get('header'))).toContain('da2-k');
  });
});

it('sends the credentials of the environment over no other transport', async () => {
  const { url, requests, sockets } = await serve();
  const env = { RXGQL_API_KEY: 'SECRET', RXGQL_TOKEN: 'SECRET' };
  for (const transport of ['http', 'ws']) await rxgql([url, '-t', transport], '{ hello }', env);
  expect([requests.length, sockets.length]).toEqual([1, 1]);
  expect(JSON.stringify([requests[0].headers, sockets])).not.toContain('SECRET');
});
