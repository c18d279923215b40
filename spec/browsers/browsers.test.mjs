import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { hostScenarios, PROTOCOLS } from '../runtimes/scenario-host.mjs';
import { makeCertificates } from '../servers/certificates.js';
import { until } from '../support/observe.js';
import { ENGINES, launch } from './driver.mjs';
import { startDroppingServer } from './dropping-server.mjs';
import { bundle } from './site.mjs';
import { startTestServer } from './test-server.mjs';

/* global app */
const HELLO = { hello: 'Hello, world' };
const REMEDIES = /six streams .* HTTP\/2, a WebSocket, sseTransport's singleConnection, or acrossTabs/;

const script = await bundle("export * from './spec/browsers/page.mjs';", { built: true });
const { server: identity } = makeCertificates();
const HTTP2 = { tls: identity };
const HTTP1_OVER_TLS = { tls: { ...identity, ALPNCallback: () => 'http/1.1' } };

function testEngine(engine) {
  let browser;
  before(async () => (browser = await launch(engine)));
  after(() => browser?.quit());

  async function serve(test, options) {
    const server = await startTestServer(script, options);
    test.after(() => server.close());
    return server;
  }

  async function visit(test, options) {
    const server = await serve(test, options);
    const tab = await browser.open(server.url);
    test.after(() => tab.close());
    return { server, tab };
  }

  for (const protocol of PROTOCOLS) {
    it(`passes the scenarios over ${protocol}`, async (test) => {
      const { tab } = await visit(test);
      await hostScenarios((addresses) => tab.evaluate((...args) => app.runScenarios(...args), protocol, addresses));
      await tab.until(() => app.listeners.size === 0);
    });
  }

  it('opens a socket at a relative or http: URL, as fetch would resolve it', async (test) => {
    const { server, tab } = await visit(test);
    await tab.evaluate(() => document.head.append(Object.assign(document.createElement('base'), { href: '/app/' })));
    for (const url of ['/graphql', 'api?a=1#b', `${server.url}whole`]) {
      assert.deepEqual(await tab.evaluate((url) => app.query('socket', { url }), url), HELLO);
    }
    assert.deepEqual(server.upgrades, ['/graphql', '/app/api?a=1', '/whole']);
  });

  for (const [protocol, url] of [
    ['multipart', '/graphql?quiet'],
    ['sse', '/graphql?quiet-events'],
  ]) {
    // The limit that the docs name: Firefox shows no response before its first byte.
    const outcome = engine === 'firefox' ? 'meets timeout' : 'starts';
    it(`a stream over ${protocol} that has sent only its headers ${outcome}`, async (test) => {
      const { tab } = await visit(test);
      const options = { url, timeout: engine === 'firefox' ? 500 : 30_000 };
      await tab.evaluate((...args) => app.hold(...args), protocol, options);
      const seen = await tab.until(() => (app.counts.started ? 'started' : app.failures()[0]?.name));
      assert.equal(seen, engine === 'firefox' ? 'TransportTimeoutError' : 'started');
    });
  }

  // When a connection that it has used before ends without a byte of the response, a browser may take it for one that
  // had already closed, and send the request again. The page sees one call of `fetch`, and only the last answer.
  describe('a mutation whose connection drops after it ran', () => {
    const FAILURES = { fetch: { failed: true }, rxgql: { failed: true, mayHaveRun: true } };
    // WebKitGTK gives each POST a new connection.
    const firstRun = { call: 1, isReused: engine !== 'webkit' };

    for (const [name, options, enginesThatRepeat] of [
      ['before the response on HTTP/1.1', {}, ['chromium', 'firefox']],
      ['before the response on HTTP/2', HTTP2, ['chromium']],
      ["after the response's headers", { afterHeaders: true }, []],
    ]) {
      const isRepeated = enginesThatRepeat.includes(engine);
      for (const sender of ['fetch', 'rxgql']) {
        it(`${name} ${isRepeated ? 'is sent again by the browser' : 'runs once and fails'}, with ${sender}`, async (test) => {
          const { tab } = await visit(test);
          const api = await startDroppingServer(options);
          test.after(() => api.close());
          const url = `${api.url}graphql`;
          // This leaves a connection to reuse.
          assert.deepEqual(await tab.evaluate((url) => app.query('multipart', { url }), url), HELLO);

          const outcome = await tab.evaluate((...args) => app.mutate(...args), sender, url);
          assert.deepEqual(api.mutations, isRepeated ? [firstRun, { call: 1, isReused: false }] : [firstRun]);
          assert.deepEqual(outcome, isRepeated ? { data: { add: 2 } } : FAILURES[sender]);
        });
      }
    }
  });

  describe('leaving a page', () => {
    const dropped = (...protocols) =>
      protocols.map((protocol) => ({ protocol, name: 'TransportConnectionError', retryable: true }));
    const failuresOf = async (tab, count) => {
      await tab.until((count) => app.failures().length >= count, count);
      return tab.evaluate(() => app.failures().sort((a, b) => a.protocol.localeCompare(b.protocol)));
    };

    /** Opens connections, and then follows a link. */
    async function navigate(test, path, protocols) {
      const { server, tab } = await visit(test);
      for (const protocol of protocols.filter((each) => each !== 'query')) {
        await tab.evaluate((protocol) => app.hold(protocol, { url: '/graphql' }), protocol);
      }
      await tab.until(() => app.counts.events === app.subscriptions.length);
      if (protocols.includes('query')) {
        await tab.evaluate(() => app.leaveWaiting());
        await until(() => server.requests.includes('POST /graphql?unanswered'));
      }
      await tab.evaluate((path) => void setTimeout(() => location.assign(path), 100), path);
      await until(() => server.requests.includes(`GET ${path}`));
      return { server, tab };
    }

    const arrive = (tab, path) =>
      until(() => tab.evaluate((path) => location.pathname === path, path).catch(() => false), 60_000);

    for (const protocols of [['multipart', 'query', 'sse'], ['socket']]) {
      it(`is no error for ${protocols.join(', ')}`, async (test) => {
        const { tab } = await navigate(test, '/slow-page', protocols);
        await arrive(tab, '/slow-page');
        assert.equal(await tab.evaluate(() => sessionStorage.failures), undefined);
      });
    }

    // Firefox and WebKit cut connections as such a navigation starts. The server cuts those that are left.
    for (const path of ['/no-content', '/download']) {
      it(`loses no error, and leaves no listener, when the page stays after a link to ${path}`, async (test) => {
        const all = ['multipart', 'query', 'socket', 'sse'];
        const { server, tab } = await navigate(test, path, all);
        await server.close();
        assert.deepEqual(await failuresOf(tab, all.length), dropped(...all));
        assert.equal(await tab.evaluate(() => app.listeners.size), 0);
      });
    }

    // As they are driven here, the other two do not keep this page in their back/forward cache.
    if (engine === 'webkit') {
      it('gives the errors to a page that returns from the back/forward cache', async (test) => {
        const { tab } = await navigate(test, '/slow-page', ['multipart', 'socket']);
        await arrive(tab, '/slow-page');
        await tab.evaluate(() => void setTimeout(() => history.back(), 100));
        await arrive(tab, '/');
        assert.deepEqual(await failuresOf(tab, 2), dropped('multipart', 'socket'));
      });
    }
  });

  describe('six streams', () => {
    async function holdStreams(tab, count, options) {
      for (let index = 0; index < count; index++) {
        await tab.evaluate((...args) => app.hold(...args), index % 2 ? 'sse' : 'multipart', options);
      }
      await tab.until((count) => app.counts.events === count, count);
    }

    /** Starts a page, and the API that it uses: at the same origin, or at another whose protocol the page is not told. */
    async function visitWithApi(test, protocol, isOtherOrigin) {
      const { server, tab } = await visit(test, protocol);
      if (!isOtherOrigin) return { tab, api: server };
      return { tab, api: await serve(test, protocol) };
    }

    for (const [name, protocol, isOtherOrigin, credentials] of [
      ['without TLS', {}],
      ['over TLS', HTTP1_OVER_TLS],
      ['at another origin', HTTP1_OVER_TLS, true],
      ['at another origin, with cookies', HTTP1_OVER_TLS, true, 'include'],
    ]) {
      it(`on HTTP/1.1 ${name} are reported once, and named by a timeout`, async (test) => {
        const { tab, api } = await visitWithApi(test, protocol, isOtherOrigin);
        const options = { url: `${api.url}graphql`, credentials };
        await holdStreams(tab, 6, options);
        await tab.evaluate(
          (options) => void (window.waiting = [1, 2].map(() => app.query('multipart', options))),
          options,
        );
        await tab.until(() => app.warnings.length);
        assert.match(
          await tab.evaluate((options) => app.query('multipart', options), { ...options, timeout: 200 }),
          REMEDIES,
        );

        await tab.evaluate(() => app.subscriptions[0].unsubscribe());
        assert.deepEqual(await tab.evaluate(() => Promise.all(window.waiting)), [HELLO, HELLO]);
        const warnings = await tab.evaluate(() => app.warnings);
        assert.equal(warnings.length, 1);
        assert.match(warnings[0], REMEDIES);
      });
    }

    for (const [name, count, protocol, isOtherOrigin] of [
      ['five streams on HTTP/1.1', 5, {}],
      ['six on HTTP/2', 6, HTTP2],
      ['six on HTTP/2 at another origin', 6, HTTP2, true],
    ]) {
      it(`raise no alarm for a slow request beside ${name}`, async (test) => {
        const { tab, api } = await visitWithApi(test, protocol, isOtherOrigin);
        await holdStreams(tab, count, { url: `${api.url}graphql` });
        const slow = { url: `${api.url}graphql?unanswered`, timeout: 2500 };
        const message = await tab.evaluate((options) => app.query('multipart', options), slow);
        assert.match(message, /timeout/);
        assert.doesNotMatch(message, /streams/);
        assert.deepEqual(await tab.evaluate(() => app.warnings), []);
      });
    }

    it('count although they have not sent a byte', async (test) => {
      const { server, tab } = await visit(test);
      for (let index = 0; index < 6; index++)
        await tab.evaluate(() => app.hold('multipart', { url: '/graphql?quiet' }));
      await until(() => server.requests.length === 6);
      assert.match(await tab.evaluate(() => app.query('multipart', { url: '/graphql', timeout: 200 })), REMEDIES);
    });
  });
}

// The tests mostly wait, so the engines run side by side. Within one engine they take turns.
describe('in a browser', { concurrency: true }, () => {
  for (const engine of ENGINES) describe(engine, { concurrency: 1 }, () => testEngine(engine));
});
