import { unescape } from 'node:querystring';
import { endpointOf } from '../../errors/old-failure.js';
import { UsageError } from '../exit.js';

const HTTP = ['http', 'sse'] as const;
const TRANSPORTS = [...HTTP, 'ws', 'graphql-transport-ws', 'graphql-ws'] as const;

/** Where to connect, and how. */
export interface Endpoint {
  /** With the scheme that the transport needs, and with no user or password. */
  readonly url: string;
  readonly transport: (typeof TRANSPORTS)[number];
  readonly isSocket: boolean;
  /** The `Authorization` header that a user and password in the URL stand for. */
  readonly authorization?: string;
}

export const isUrl = (target: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(target);

export function readEndpoint(target: string | undefined, chosen: string | undefined): Endpoint {
  if (target === undefined) throw new UsageError('A URL is missing; see rxgql --help');
  if (!/^(http|ws)s?:\/\//i.test(target)) {
    throw new UsageError(`Expected schema, types, or an http(s):// or ws(s):// URL, but got ${endpointOf(target)}`);
  }
  // Not quoted: in a broken URL there is no telling where a password is.
  if (!URL.canParse(target)) throw new UsageError('The URL is not valid');
  const url = new URL(target);

  const transport = TRANSPORTS.find((name) => name === (chosen ?? (url.protocol.startsWith('ws') ? 'ws' : 'http')));
  if (!transport) throw new UsageError(`--transport takes one of ${TRANSPORTS.join(', ')}`);
  const isSocket = !HTTP.some((name) => name === transport);

  const user = url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined;
  url.protocol = url.protocol.replace(/^(http|ws)/, isSocket ? 'ws' : 'http');
  url.username = url.password = url.hash = '';
  return { url: url.href, transport, isSocket, authorization: user && `Basic ${Buffer.from(user).toString('base64')}` };
}
