import { createPrivateKey, X509Certificate } from 'node:crypto';
import { defaultFetch } from '#fetch';
import { defaultWebSocket } from '#web-socket';
import { nodeNetwork, type NodeNetwork } from '../../platform/node/index.js';
import type { Flags } from '../command-line.js';
import { asUsage, UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import { readInput } from './text.js';

/** The `fetch` and WebSocket for the TLS and proxy flags. Without those flags it gives the defaults, which load faster. */
export async function readNetwork(flags: Flags, terminal: Terminal): Promise<NodeNetwork> {
  const { insecure, proxy } = flags;
  const needsOwnNetwork = [flags.ca, flags.cert, flags.key, proxy, insecure].some((value) => value !== undefined);
  if (!needsOwnNetwork) return { fetch: defaultFetch, webSocket: defaultWebSocket };
  if ((flags.cert === undefined) !== (flags.key === undefined)) throw new UsageError('--cert and --key go together');

  // Checked here, since Node ignores an authority that it cannot read, and reports a bad key only as it connects.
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
  const tls = { ca, cert, key, ...(insecure && { rejectUnauthorized: false }) };
  return asUsage(() => nodeNetwork({ tls, proxy }));
}
