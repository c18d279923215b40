import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from './leaks.mjs';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs the `nginx` on the path from a scratch folder, on loopback. With `tls`, it speaks HTTP/2 as well. */
export async function startNginx({ http, server, tls }) {
  const folder = mkdtempSync(join(tmpdir(), 'rxgql-nginx-'));
  const file = (name) => join(folder, name);
  const port = await freePort();
  chmodSync(folder, 0o755); // Started by root, the workers run as another user.
  for (const [name, pem] of Object.entries(tls ?? {})) writeFileSync(file(name), pem);
  writeFileSync(
    file('nginx.conf'),
    `daemon off;
    pid nginx.pid;
    worker_shutdown_timeout 200ms;
    events { worker_connections 512; }
    http {
      access_log off;
      ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`).join(' ')}
      ${http}
      server {
        listen 127.0.0.1:${port} ${tls ? 'ssl http2; ssl_certificate cert; ssl_certificate_key key' : ''};
        ${server}
      }
    }`,
  );

  const child = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'error.log'], { stdio: 'ignore' });
  const cleanUp = () => {
    child.kill();
    rmSync(folder, { recursive: true, force: true });
  };
  process.once('exit', cleanUp);
  await once(child, 'spawn').catch((cause) => {
    throw new Error('This check needs nginx on the path', { cause });
  });
  // nginx writes its pid once it has the port.
  const isListening = () => {
    if (child.exitCode !== null) throw new Error(`nginx did not start: ${readFileSync(file('error.log'), 'utf8')}`);
    return existsSync(file('nginx.pid'));
  };
  await eventually('nginx listens', isListening, true);

  return {
    port,
    reload: () => child.kill('SIGHUP'),
    async close() {
      child.kill();
      await once(child, 'exit');
      process.off('exit', cleanUp);
      cleanUp();
    },
  };
}
