import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { makeCertificates } from '../servers/certificates.js';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { listen } from '../servers/listen.js';
import { startProxy } from '../servers/proxy.js';
import { routerHandler, startRouter } from '../servers/router.js';
import { createSchema } from '../servers/schema.js';
import { startScripted } from '../servers/scripted.js';
import { createProject } from './project.mjs';
import { hostScenarios, PROTOCOLS } from './scenario-host.mjs';

const HELLO = [{ data: { hello: 'Hello, world' } }];
const MUTATION = 'mutation { add }';

const project = await createProject();
after(() => project.remove());
const { ca, server: identity } = makeCertificates();
const caFile = join(project.folder, 'ca.pem');
writeFileSync(caFile, ca);
const trusting = { env: { NODE_EXTRA_CA_CERTS: caFile } };

async function using(test, starting) {
  const server = await starting;
  test.after(() => server.close());
  return server;
}

/** A GraphQL server that offers HTTP/2. `versions` has the HTTP version of each request. */
async function startSecure() {
  const handler = routerHandler(createSchema().schema, { heartbeat: 0 });
  const server = createSecureServer({ ...identity, allowHTTP1: true }, handler);
  const versions = [];
  server.on('request', (request) => versions.push(request.httpVersion));
  const listening = await listen(server);
  return { ...listening, versions, url: listening.url.replace('http', 'https') };
}

async function closedUrl() {
  const server = await listen(createServer());
  await server.close();
  return server.url;
}

for (const runtime of ['Node 26', 'Bun', 'Deno']) {
  describe(runtime, () => {
    const operate = (...operations) => project.run(runtime, 'operations', operations);

    for (const protocol of PROTOCOLS) {
      it(`passes the scenarios over ${protocol}`, () =>
        hostScenarios((addresses) => project.run(runtime, 'scenarios', { protocol, addresses })));
    }

    it('passes the scenarios through nodeNetwork', () =>
      hostScenarios((addresses) =>
        project.run(runtime, 'scenarios', { protocol: 'multipart', addresses, network: {} }),
      ));

    it('leaves a mutation retryable when the port is closed, and logs no query string', async () => {
      const url = `${await closedUrl()}?token=hunter22`;
      for (const error of await operate(
        ...[url, url.replace('http', 'ws')].map((url) => ({ url, document: MUTATION })),
      )) {
        assert.equal(error.retryable, true, error.message);
        assert.match(error.message, /ECONNREFUSED/);
        assert.doesNotMatch(error.logged, /hunter22/);
      }
    });

    it('does not retry an unknown authority, and trusts the one that nodeNetwork is given', async (test) => {
      const http = await using(test, startSecure());
      const socket = await using(test, startGraphQLWs({ tls: identity }));
      const urls = [http.url, socket.url];
      for (const error of await operate(...urls.map((url) => ({ url })))) {
        assert.equal(error.retryable, false, error.message);
        assert.match(error.message, /certificate/i);
      }
      assert.deepEqual(await operate(...urls.map((url) => ({ url, network: { tls: { ca } } }))), [HELLO, HELLO]);
    });

    it('shows the status of a refused upgrade', async (test) => {
      const refusing = createServer().on('upgrade', (_, socket) => socket.end('HTTP/1.1 401 No\r\n\r\n'));
      const { url } = await using(test, listen(refusing));
      const [{ status, needsCredentials }] = await operate({ url: url.replace('http', 'ws') });
      assert.deepEqual({ status, needsCredentials }, { status: 401, needsCredentials: true });
    });

    it("goes through nodeNetwork's proxy", async (test) => {
      const { url, port } = await using(test, startRouter());
      const proxy = await using(test, startProxy(port));
      assert.deepEqual(await operate({ url, network: { proxy: proxy.url } }), [HELLO]);
      assert.equal(proxy.seen[0], `CONNECT 127.0.0.1:${port}`);
    });

    it('does not repeat a mutation of which only the redirect was refused', async (test) => {
      const { url } = await using(test, startScripted({ status: 303, headers: { location: await closedUrl() } }));
      // Bun's own `fetch` does not tell which hop failed.
      const [error] = await operate({ url, document: MUTATION, network: runtime === 'Bun' ? {} : undefined });
      assert.equal(error.retryable, false);
      assert.match(error.message, /after a redirect.*may have run/);
    });
  });
}

describe("Node 26's dispatcher", () => {
  it('speaks HTTP/2 for rxgql, where quiet streams live on and hold up no query', async (test) => {
    const { url, versions } = await using(test, startSecure());
    const tick = [{ data: { tick: { id: 1 } } }];
    assert.deepEqual(await project.run('Node 26', 'quiet-streams', { url }, trusting), [HELLO, tick, tick]);
    assert.deepEqual(versions, ['2.0', '2.0', '2.0']);
  });

  it("keeps the application's HTTP/2 when a socket or nodeNetwork loads undici first", async (test) => {
    const { url, versions } = await using(test, startSecure());
    const socket = await using(test, startGraphQLWs());
    for (const socketUrl of [socket.url, undefined]) {
      assert.deepEqual(await project.run('Node 26', 'own-fetch', { url, socketUrl }, trusting), HELLO[0]);
    }
    assert.deepEqual(versions, ['2.0', '2.0']);
  });

  for (const [runtime, undici] of [
    ['Node 26', 'undici8'],
    ['Node 26', 'undici'],
    ['this Node', 'undici'],
  ]) {
    it(`may be the MockAgent of ${undici} on ${runtime}`, async () => {
      const outcome = await project.run(runtime, 'mock-agent', { url: await closedUrl(), undici });
      assert.deepEqual(outcome, { values: [{ data: { hello: 'mocked' } }], isInPlace: true });
    });
  }
});

describe("the environment's proxy", () => {
  const LOGIN = 'me:hunter22';
  const ENABLED = { NODE_USE_ENV_PROXY: '1' };

  /** Runs a query through nodeNetwork, and gives what the proxy saw of it. */
  async function queryThrough(test, server, { runtime = 'Node 26', env, flags, network = { tls: { ca } } }) {
    const proxy = await using(test, startProxy(server.port, LOGIN));
    const HTTP_PROXY = `http://${LOGIN}@127.0.0.1:${proxy.port}`;
    const options = { env: { HTTP_PROXY, HTTPS_PROXY: HTTP_PROXY, ...env }, flags };
    assert.deepEqual(await project.run(runtime, 'operations', [{ url: server.url, network }], options), [HELLO]);
    return proxy.seen.slice(0, 1);
  }

  for (const [name, settings, isUsed] of [
    ['with NODE_USE_ENV_PROXY', { env: ENABLED }, true],
    ['with --use-env-proxy', { flags: ['--use-env-proxy'] }, true],
    ['with that flag in NODE_OPTIONS', { env: { NODE_OPTIONS: '--use-env-proxy' } }, true],
    ['with http2', { env: ENABLED, network: { tls: { ca }, http2: true } }, true],
    ['for a host in NO_PROXY', { env: { ...ENABLED, NO_PROXY: 'example.com,127.0.0.1' } }, false],
    ['unless Node is told to use it', {}, false],
  ]) {
    it(`is ${isUsed ? '' : 'not '}used by nodeNetwork ${name}`, async (test) => {
      const server = await using(test, startSecure());
      assert.deepEqual(await queryThrough(test, server, settings), isUsed ? [`CONNECT 127.0.0.1:${server.port}`] : []);
    });
  }

  it("is asked for an http: URL in the same way as by Node's own fetch", async (test) => {
    const server = await using(test, startRouter());
    for (const network of [null, {}]) {
      assert.deepEqual(await queryThrough(test, server, { env: ENABLED, network }), [`POST ${server.url}`]);
    }
  });

  it('tunnels a socket, with or without nodeNetwork', async (test) => {
    const secure = await using(test, startGraphQLWs({ tls: identity }));
    const plain = await using(test, startGraphQLWs());
    for (const [server, network] of [
      [secure, null],
      [plain, null],
      [plain, {}],
    ]) {
      const seen = await queryThrough(test, server, { env: { ...ENABLED, ...trusting.env }, network });
      assert.deepEqual(seen, [`CONNECT 127.0.0.1:${server.port}`]);
    }
  });

  it('gives way to the option proxy', async (test) => {
    const server = await using(test, startRouter());
    const chosen = await using(test, startProxy(server.port));
    assert.deepEqual(await queryThrough(test, server, { env: ENABLED, network: { proxy: chosen.url } }), []);
    assert.equal(chosen.seen[0], `CONNECT 127.0.0.1:${server.port}`);
  });

  it('is used by the command, with and without a TLS flag', async (test) => {
    for (const { url, port } of [
      await using(test, startSecure()),
      await using(test, startGraphQLWs({ tls: identity })),
    ]) {
      for (const flags of [[], ['--ca', caFile]]) {
        const proxy = await using(test, startProxy(port));
        const env = { ...ENABLED, ...(!flags.length && trusting.env), HTTPS_PROXY: proxy.url };
        assert.match(await project.runCommand('Node 26', [url, '-q', '{ hello }', ...flags], { env }), /Hello, world/);
        assert.equal(proxy.seen[0], `CONNECT 127.0.0.1:${port}`);
      }
    }
  });

  it('has its login kept out of an error page that echoes it', async (test) => {
    const echo = ({ headers }) => ({
      status: 502,
      writes: [`No route for ${headers['proxy-authorization']} ${LOGIN}`],
    });
    const { url, port } = await using(test, startScripted(echo));
    const env = { ...ENABLED, HTTP_PROXY: `http://${LOGIN}@127.0.0.1:${(await using(test, startProxy(port))).port}` };
    for (const { message } of await project.run('Node 26', 'operations', [{ url }, { url, network: {} }], { env })) {
      assert.match(message, /No route for Basic … me:…/);
    }
  });
});
