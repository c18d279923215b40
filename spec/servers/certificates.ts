import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes a throwaway CA with `openssl`, and from it a certificate for a loopback server and one for a client. */
export function makeCertificates() {
  const cwd = mkdtempSync(join(tmpdir(), 'rxgql-tls-'));
  const issue = (name: string, flags = '') => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key`;
    const command = `req -x509 -days 2 ${key} -out ${name}.pem -subj /CN=test-${name} ${flags}`;
    execFileSync('openssl', command.trim().split(' '), { cwd, stdio: 'pipe' });
    const read = (extension: string) => readFileSync(join(cwd, `${name}.${extension}`), 'utf8');
    return { cert: read('pem'), key: read('key') };
  };
  const signed = '-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE';
  try {
    return {
      ca: issue('ca').cert,
      server: issue('server', `${signed} -addext subjectAltName=IP:127.0.0.1,DNS:localhost`),
      client: issue('client', signed),
    };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
