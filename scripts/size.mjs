// Measures what a browser downloads: minified, gzipped, rxjs external and everything else counted.
// Fails if a bundle is not under its budget.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const http = 'createClient, httpTransport, retryWithBackoff';
const bundles = [
  { names: http, budget: 10_500 },
  { names: `${http}, webSocketTransport, split`, budget: 14_000 },
];

for (const { names, budget } of bundles) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export { ${names} } from './lib/index.ts';`, resolveDir: root },
    absWorkingDir: root,
    tsconfigRaw: {},
    alias: {
      '#diagnose': './lib/platform/browser/diagnose.ts',
      '#page': './lib/platform/browser/page.ts',
      '#fetch': './lib/platform/browser/default-fetch.ts',
      '#web-socket': './lib/platform/browser/default-web-socket.ts',
    },
    external: ['rxjs'],
    platform: 'browser',
    format: 'esm',
    target: 'es2022',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  console.log(`${size} B (budget ${budget} B): ${names}`);
  if (size >= budget) process.exitCode = 1;
  if (process.argv.includes('--files')) {
    for (const [file, { bytesInOutput }] of Object.entries(Object.values(metafile.outputs)[0].inputs)) {
      if (bytesInOutput) console.log(`${String(bytesInOutput).padStart(8)} ${file}`);
    }
  }
}
