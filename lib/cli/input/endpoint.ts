import { endpointOf } from '../../errors/redact.js';
import { basicAuthorizationOf } from '../../platform/node/route.js';
import { UsageError } from '../exit.js';

const TRANSPORTS = [
  'http',
  'sse',
  'ws',
  'graphql-transport-ws',
  'graphql-ws',
  'phoenix',
  'actioncable',
  'appsync',
] as const;

/** These take an HTTP URL. AppSync derives that of its socket from it. */
const OVER_HTTP = ['http', 'sse', 'appsync'];

/** Where to connect, and how. */
export interface Endpoint {
  /** With the scheme that the transport needs, and with no user or password. */
  readonly url: string;
  readonly transport: (typeof TRANSPORTS)[number];
  /** Whether every kind of operation goes over a socket. */
  readonly isSocket: boolean;
  /** The `Authorization` header that a user and password in the URL stand for. */
  readonly authorization?: string;
}

export const isUrl = (target: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(target);

export function readEndpoint(target: string | undefined, chosen: string | undefined): Endpoint {
  if (target === undefined) throw new UsageError('A URL is missing; see rxgql --help');
  if (!/^(http|ws)s?:\/\//i.test(target)) {
    const problem = `Expected schema, types, or an http(s):// or ws(s):// URL, but got ${endpointOf(target)}`;
    throw new UsageError(`${problem}; for the DSL's module, the command is dsl`);
  }
  // Not quoted: in a broken URL there is no telling where a password is.
  if (!URL.canParse(target)) throw new UsageError('The URL is not valid');
  const url = new URL(target);

  const transport = TRANSPORTS.find((name) => name === (chosen ?? (url.protocol.startsWith('ws') ? 'ws' : 'http')));
  if (!transport) throw new UsageError(`--transport takes one of ${TRANSPORTS.join(', ')}`);
  const isSocket = !OVER_HTTP.includes(transport);

  const authorization = basicAuthorizationOf(url);
  url.protocol = url.protocol.replace(/^(http|ws)/, isSocket ? 'ws' : 'http');
  url.username = url.password = url.hash = '';
  return { url: url.href, transport, isSocket, authorization };
}
