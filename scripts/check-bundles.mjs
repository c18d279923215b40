// For check-package.mjs: what bundlers make of the package in a project that has installed it.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';

/**
 * Every entry that is meant for browsers must bundle with nothing of Node, undici or Angular. Only a development build
 * holds the diagnosis of the connection limit.
 */
export async function checkBrowserBundle(project) {
  const entries = ['', '/dsl', '/schema', '/store', '/phoenix', '/actioncable', '/appsync', '/tabs', '/testing'];
  const contents = entries.map((entry, index) => `export * as entry${index} from 'rxgql${entry}';`).join('\n');
  const options = { bundle: true, platform: 'browser', format: 'esm', write: false, metafile: true };
  const source = { stdin: { contents, resolveDir: project }, absWorkingDir: project };
  const { metafile } = await build({ ...options, ...source });
  const foreign = Object.keys(metafile.inputs).filter((file) => /undici|@angular|platform\/node\//.test(file));
  assert.deepEqual(foreign, []);

  const isDiagnosis = (file) => file.includes('development-page');
  const development = await build({ ...options, ...source, conditions: ['development'] });
  assert.deepEqual(
    [metafile, development.metafile].map(({ inputs }) => Object.keys(inputs).some(isDiagnosis)),
    [false, true],
  );
}

const ANGULAR_CONDITIONS = ['es2015', 'es2020', 'module'];
const REQUIRE_BANNER = "import{createRequire}from'node:module';const require=createRequire(import.meta.url);";

const NODE_PROGRAMS = [
  { transport: 'httpTransport({ url })', needsUndici: false },
  { transport: 'webSocketTransport({ url })', needsUndici: true },
  { transport: 'httpTransport({ url, ...nodeNetwork() })', needsUndici: true },
];

const sourceOf = (transport) => `
  import { createClient, httpTransport, webSocketTransport } from 'rxgql';
  import { nodeNetwork } from 'rxgql/node';
  const url = process.argv[2];
  createClient({ transport: ${transport} }).query$('{ a }').subscribe({ error: (error) => console.log(error.status) });`;

/** The files that import undici, of those that Angular's build looks into when it warns of CommonJS. */
const scriptsImportingUndici = ({ inputs }) =>
  Object.keys(inputs).filter(
    (file) => /\.[cm]?js$/.test(file) && inputs[file].imports.some(({ original }) => /^undici/.test(original ?? '')),
  );

/** A bundle for Node holds undici only if it uses it, and runs where no package is installed. */
export async function checkNodeBundles(project) {
  const server = createServer((_, response) => response.writeHead(401).end());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/graphql`;
  const elsewhere = mkdtempSync(join(tmpdir(), 'rxgql-bundle-'));

  async function check({ transport, needsUndici }, format, conditions) {
    const outfile = join(elsewhere, format === 'esm' ? 'main.mjs' : 'main.cjs');
    const { metafile, warnings } = await build({
      stdin: { contents: sourceOf(transport), resolveDir: project },
      banner: { js: format === 'esm' && needsUndici ? REQUIRE_BANNER : '' },
      platform: 'node',
      format,
      conditions,
      outfile,
      bundle: true,
      minify: true,
      metafile: true,
    });
    const label = `${transport} as ${format}${conditions ? " with Angular's conditions" : ''}`;
    const [{ inputs, bytes }] = Object.values(metafile.outputs);
    const holdsUndici = Object.keys(inputs).some((file) => file.includes('node_modules/undici/'));
    assert.deepEqual({ holdsUndici, warnings }, { holdsUndici: needsUndici, warnings: [] }, label);
    if (conditions) assert.deepEqual(scriptsImportingUndici(metafile), [], label);
    const { stdout } = await promisify(execFile)(process.execPath, [outfile, url], { cwd: elsewhere, timeout: 30_000 });
    assert.equal(stdout, '401\n', label);
    console.log(`${String(Math.round(bytes / 1000)).padStart(5)} kB: ${label}`);
  }

  try {
    for (const program of NODE_PROGRAMS) {
      await check(program, 'cjs');
      await check(program, 'esm');
      await check(program, 'esm', ANGULAR_CONDITIONS);
    }
  } finally {
    server.close();
    rmSync(elsewhere, { recursive: true });
  }
}
