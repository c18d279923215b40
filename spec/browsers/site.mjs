// The site that a browser test loads: one page with one script, bundled for the browser.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { build } from 'esbuild';

/** What `imports` in package.json gives a browser's development build, but from the sources. */
const BROWSER_SOURCES = {
  '#error-codes': './lib/platform/browser/error-codes.ts',
  '#fetch': './lib/platform/browser/defaults.ts',
  '#page': './lib/platform/browser/development-page.ts',
  '#web-socket': './lib/platform/browser/defaults.ts',
  rxgql: './lib/index.ts',
  'rxgql/appsync': './lib/transports/appsync/index.ts',
  'rxgql/dsl': './lib/dsl/index.ts',
  'rxgql/phoenix': './lib/transports/phoenix/index.ts',
  'rxgql/schema': './lib/schema/index.ts',
  'rxgql/tabs': './lib/transports/tabs/index.ts',
  'rxgql/testing': './lib/testing/index.ts',
};

/** The same entries in dist/, where package.json itself maps the `#` names. */
const BUILT_ENTRIES = Object.fromEntries(
  Object.entries(BROWSER_SOURCES)
    .filter(([name]) => name.startsWith('rxgql'))
    .map(([name, source]) => [name, source.replace('./lib/', './dist/esm/').replace(/ts$/, 'js')]),
);

/**
 * Bundles a module, given as text, into a script that puts its exports in `window.app`. Paths count from the working
 * directory, which must be the project's root. `rxgql` is lib/, or with `built` the package in dist/.
 */
export async function bundle(contents, { built = false } = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd(), loader: 'ts' },
    alias: built ? BUILT_ENTRIES : BROWSER_SOURCES,
    tsconfigRaw: {},
    platform: 'browser',
    conditions: ['development'],
    target: 'es2022',
    globalName: 'app',
    bundle: true,
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * Serves a page that runs a script, at `/` and at any path that ends in `.html`. Other requests go to `handler`.
 * With `tls`, a certificate and key, it speaks HTTP/2.
 */
export async function startSite(script, { handler = (_, response) => response.writeHead(404).end(), tls } = {}) {
  const serve = (request, response) => {
    const send = (type, body) => response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
    const [path] = request.url.split('?');
    if (path === '/app.js') send('text/javascript', script);
    else if (path === '/' || path.endsWith('.html')) {
      send('text/html', '<!doctype html><link rel="icon" href="data:,"><body><script src="/app.js"></script>');
    } else handler(request, response);
  };
  const server = tls ? createSecureServer({ ...tls, allowHTTP1: true }, serve) : createServer(serve);
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());

  return {
    /** For a WebSocket server to attach itself to. */
    server,
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}/`,
    /** Drops every connection. */
    cut,
    close: async () => {
      server.close();
      cut();
    },
  };
}
