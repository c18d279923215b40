// Uploads a 1 GB file from `fs.openAsBlob` to a server in another process, and reports how far memory rose.
import assert from 'node:assert/strict';
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openAsBlob, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { load } from './measure.mjs';

const SIZE = 1e9;
const [role, url, path] = process.argv.slice(2);

async function withRxgql(file, network) {
  const { createClient, httpTransport } = await load();
  const { mutate$ } = createClient({ transport: httpTransport({ url, ...network }) });
  return lastValueFrom(mutate$('mutation ($file: Upload!) { bytes(file: $file) }', { variables: { file } }));
}

const uploaders = {
  rxgql: (file) => withRxgql(file),
  'rxgql with nodeNetwork': async (file) => withRxgql(file, (await load('node')).nodeNetwork()),
  'fetch with FormData': async (file) => {
    const body = new FormData();
    body.set('0', file);
    return (await fetch(url, { method: 'POST', body })).json();
  },
};

if (role === 'server') {
  const server = createServer(async (request, response) => {
    let bytes = 0;
    for await (const chunk of request) bytes += chunk.length;
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify({ data: { bytes } }));
  });
  server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}/`));
  process.on('disconnect', () => process.exit());
} else if (role) {
  const { data } = await uploaders[role](await openAsBlob(path));
  assert.ok(data.bytes > SIZE);
  console.log(`  ${role.padEnd(24)}${(process.resourceUsage().maxRSS / 1024).toFixed(0).padStart(5)} MiB`);
} else {
  const folder = mkdtempSync(join(tmpdir(), 'rxgql-upload-'));
  const server = fork(import.meta.filename, ['server']);
  try {
    const file = join(folder, 'large');
    writeFileSync(file, '');
    truncateSync(file, SIZE);
    const [address] = await once(server, 'message');
    console.log('Peak resident memory of a process that uploads 1 GB');
    for (const name of Object.keys(uploaders)) {
      execFileSync(process.execPath, [import.meta.filename, name, address, file], { stdio: 'inherit' });
    }
  } finally {
    server.disconnect();
    rmSync(folder, { recursive: true });
  }
}
