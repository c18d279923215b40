import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { createServer as createHttpsServer } from 'node:https';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { retry, timeout } from 'rxjs';
import { CookieJar } from 'tough-cookie';
import { createClient, httpTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { makeCertificates } from '../servers/certificates.js';
import { listen } from '../servers/listen.js';
import { startRelay } from '../servers/relay.js';
import { routerHandler } from '../servers/router.js';
import { createSchema } from '../servers/schema.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const using = closingAfterEach();
const { ca, server: identity, client } = makeCertificates();
const ticks = { values: [1, 2, 3].map((id) => ({ data: { tick: { id } } })), completed: true };
const clientOf = (url, network, options = {}) =>
  createClient({ transport: httpTransport({ url, ...nodeNetwork(network), ...options }) });
const subscribe = (url, network) => collect(clientOf(url, network).subscribe$('subscription { tick { id } }'));

async function startTls(create = createHttpsServer, options = {}) {
  const { schema, stats } = createSchema();
  const server = create({ ...identity, ...options }, routerHandler(schema));
  const versions = [];
  server.on('request', (request) => versions.push(request.httpVersion));
  const listening = await using(listen(server));
  return { ...listening, stats, versions, url: listening.url.replace('http', 'https') };
}

describe('TLS', () => {
  it('rejects an unknown authority, and does not retry', async () => {
    const { url } = await startTls();
    const plain = await collect(createClient({ transport: httpTransport({ url }) }).query$('{ hello }'));
    for (const { error } of [plain, await subscribe(url, {})]) {
      expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: false });
      expect(error.message).toMatch(/certificate/);
    }
  });

  it.each([
    ['an own CA', { ca }],
    ['verification off', { rejectUnauthorized: false }],
  ])('streams with %s', async (_, tls) => {
    expect(await subscribe((await startTls()).url, { tls })).toEqual(ticks);
  });

  it('shows a client certificate', async () => {
    const { url } = await startTls(createHttpsServer, { ca, requestCert: true });
    expect(await subscribe(url, { tls: { ca, ...client } })).toEqual(ticks);
    expect((await subscribe(url, { tls: { ca } })).error.name).toBe('TransportConnectionError');
  });

  it.each([{ ca: ['ca.pem'] }, { cert: 'client.pem', key: client.key }])(
    'refuses a path in place of PEM (%#)',
    (tls) => {
      expect(() => nodeNetwork({ tls })).toThrow('must be the contents of a PEM file, not its path');
    },
  );

  it('refuses a certificate without its key', () => {
    expect(() => nodeNetwork({ tls: { cert: client.cert } })).toThrow('tls.cert and tls.key go together');
  });
});

describe('HTTP/2', () => {
  it.each([
    [true, createSecureServer, '2.0'],
    [false, createSecureServer, '1.1'],
    [true, createHttpsServer, '1.1'],
  ])('with http2: %s (%#)', async (http2, create, version) => {
    const { url, versions } = await startTls(create, { allowHTTP1: true });
    expect(await subscribe(url, { tls: { ca }, http2 })).toEqual(ticks);
    expect(versions).toEqual([version]);
  });

  it('gives up a frozen connection, so that a retry gets a new one', async () => {
    const relay = await using(startRelay((await startTls(createSecureServer)).url));
    const { query$ } = clientOf(relay.url, { tls: { ca }, http2: true, cookieJar: new CookieJar() });
    await collect(query$('{ hello }'));
    relay.freeze();
    await collect(query$('{ hello }').pipe(timeout(200)));
    const { values } = await collect(query$('{ hello }').pipe(timeout(1000), retry(8)));
    expect(values).toEqual([{ data: { hello: 'Hello, world' } }]);
  });

  it('runs a query beside open streams, cancels one, and reports a drop of the other', async () => {
    const { url, stats, cut } = await startTls(createSecureServer);
    const { subscribe$, query$ } = clientOf(url, { tls: { ca }, http2: true });
    const [left, dropped] = [0, 1].map(() => observe(subscribe$('subscription { tick(hold: true) { id } }')));
    await until(() => left.values.length === 3 && dropped.values.length === 3);
    expect((await collect(query$('{ hello }'))).completed).toBe(true);
    left.unsubscribe();
    await until(() => stats.running === 1);
    cut();
    await dropped.done;
    expect(dropped.error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
    expect(stats.started).toBe(2);
  });
});

describe('cookies', () => {
  const ok = json({ data: {} });

  it('sends fixed ones beside those in headers, but not on to another origin', async () => {
    const other = await using(startScripted(ok));
    const { url, requests } = await using(startScripted({ status: 307, headers: { location: other.url } }));
    await collect(clientOf(url, { cookies: { a: '1', b: 'x=y' } }, { headers: { Cookie: 'c=3' } }).query$('{ a }'));
    expect(requests[0].headers.cookie).toBe('c=3; a=1; b=x=y');
    expect(other.requests[0].headers.cookie).toBeUndefined();
  });

  it('refuses a value that would become another cookie, without quoting it', () => {
    expect(() => nodeNetwork({ cookies: { a: 'secret; admin=1' } })).toThrow(
      /^The value of the cookie a is not text, or has an illegal character$/,
    );
  });

  it('keeps in a jar what the server sets, on a redirect too, and respects its path', async () => {
    const setting = ['session=1; HttpOnly', 'elsewhere=1; Path=/other', 'foreign=1; Domain=example.com'];
    const { url, requests } = await using(
      startScripted(({ headers }) =>
        headers.cookie ? ok : { status: 307, headers: { location: '/graphql', 'set-cookie': setting } },
      ),
    );
    const cookieJar = new CookieJar();
    const { query$ } = clientOf(url, { cookieJar });
    await collect(query$('{ a }'));
    await collect(query$('{ a }'));
    expect(requests.map(({ headers }) => headers.cookie)).toEqual([undefined, 'session=1', 'session=1']);
    expect(await cookieJar.getCookieString(url)).toBe('session=1');
  });

  it('keeps both kinds out of an error page that echoes them', async () => {
    const { url } = await using(startScripted(({ headers }) => ({ status: 500, writes: [`Bad ${headers.cookie}`] })));
    const cookieJar = new CookieJar();
    await cookieJar.setCookie('b=jarred-Secret-2', url);
    const { error } = await collect(clientOf(url, { cookies: { a: 'fixed-Secret-1' }, cookieJar }).query$('{ a }'));
    expect(error.message).toContain('Bad a=…; b=…');
  });

  it('waits for a slow jar, and reports a broken one', async () => {
    const { url, requests } = await using(startScripted({ ...ok, headers: { ...ok.headers, 'set-cookie': 'a=1' } }));
    let kept = '';
    const setCookie = async (cookie) => {
      if (kept) throw new Error('the store is full');
      kept = await sleep(30, cookie);
    };
    const { query$ } = clientOf(url, { cookieJar: { setCookie, getCookieString: async () => kept } });
    await collect(query$('{ a }'));
    await collect(query$('{ a }'));
    expect(requests[1].headers.cookie).toBe('a=1');
    expect((await collect(query$('{ a }'))).error.message).toContain('the store is full');
  });
});

describe('a proxy', () => {
  async function startProxy(port) {
    const tunnels = [];
    const server = createServer().on('connect', ({ url, headers }, socket) => {
      if (headers['proxy-authorization'] !== `Basic ${btoa('me:secret')}`) return socket.end('HTTP/1.1 407 No\r\n\r\n');
      tunnels.push(url);
      const upstream = connect(port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      socket.pipe(upstream).pipe(socket);
      socket.on('error', () => undefined).on('close', () => upstream.destroy());
      upstream.on('error', () => socket.destroy());
    });
    return { ...(await using(listen(server))), tunnels };
  }

  it.each([false, true])('tunnels TLS with its settings; http2: %s', async (http2) => {
    const { url, port, versions } = await startTls(createSecureServer, { allowHTTP1: true, ca, requestCert: true });
    const proxy = await startProxy(port);
    const network = { tls: { ca, ...client }, http2, proxy: `http://me:secret@127.0.0.1:${proxy.port}` };
    expect(await subscribe(url, network)).toEqual(ticks);
    expect([proxy.tunnels[0], versions[0]]).toEqual([`127.0.0.1:${port}`, http2 ? '2.0' : '1.1']);
  });

  it('has its login kept out of an error page that echoes it', async () => {
    const { url, port } = await using(startScripted({ status: 502, writes: [`No route for ${btoa('me:secret')}`] }));
    const { error } = await subscribe(url, { proxy: `http://me:secret@127.0.0.1:${(await startProxy(port)).port}` });
    expect(error.message).toContain('No route for …');
  });

  it('reports its refusal without the password', async () => {
    const { url, port } = await startTls();
    const { error } = await subscribe(url, {
      proxy: `http://me:wrong-secret@127.0.0.1:${(await startProxy(port)).port}`,
    });
    expect(error.message).toContain('407');
    expect(inspect(error, { depth: 9 })).not.toContain('secret');
    expect(() => nodeNetwork({ proxy: 'me:secret@proxy' })).toThrow(/^The option proxy must be an http\(s\) URL$/);
  });
});

it.each([
  ['the default fetch', () => ({})],
  ['nodeNetwork', () => nodeNetwork({ cookieJar: new CookieJar() })],
])('names a redirect that dropped the body, with %s', async (_, network) => {
  const moved = { status: 301, headers: { location: '/moved' } };
  const { url } = await using(startScripted(({ method }) => (method === 'POST' ? moved : { status: 400 })));
  const { error } = await collect(createClient({ transport: httpTransport({ url, ...network() }) }).query$('{ a }'));
  expect(error.message).toMatch(/redirected to \S+\/moved/);
});
