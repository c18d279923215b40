import { createPrivateKey, X509Certificate } from 'node:crypto';
import { nodeNetwork } from '../../platform/node/index.js';
import type { Flags } from '../command-line.js';
import { messageOf, UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import { readInput } from './text.js';

/** The `fetch` and WebSocket for the TLS and proxy flags. With none of those, the defaults do, and load faster. */
export async function readNetwork(
  flags: Flags,
  terminal: Terminal,
): Promise<ReturnType<typeof nodeNetwork> | undefined> {
  const { insecure, proxy } = flags;
  if ((flags.ca ?? flags.cert ?? flags.key ?? proxy ?? insecure) === undefined) return undefined;
  if ((flags.cert === undefined) !== (flags.key === undefined)) throw new UsageError('--cert and --key go together');

  // Checked here, since TLS passes over an authority that it cannot read, and reports the rest only as it connects.
  const readPem = async (path: string | undefined, kind: 'certificate' | 'key'): Promise<string | undefined> => {
    if (path === undefined) return undefined;
    const { text, origin } = await readInput(path, terminal);
    try {
      if (kind === 'key') createPrivateKey({ key: text, passphrase: '' });
      else new X509Certificate(text);
    } catch {
      throw new UsageError(`${origin} holds no ${kind === 'key' ? 'unencrypted private key' : kind} in PEM format`);
    }
    return text;
  };
  const ca = await readPem(flags.ca, 'certificate');
  const cert = await readPem(flags.cert, 'certificate');
  const key = await readPem(flags.key, 'key');
  try {
    return nodeNetwork({ tls: { ca, cert, key, ...(insecure && { rejectUnauthorized: false }) }, proxy });
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}
