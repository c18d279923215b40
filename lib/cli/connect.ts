import { createClient, type Client } from '../client/create-client.js';
import { endpointOf } from '../errors/old-failure.js';
import type { JsonCodec } from '../support/json.js';
import { httpTransport } from '../transports/http/http-transport.js';
import { sseTransport } from '../transports/http/sse-transport.js';
import { withRetry } from '../middleware/with-retry.js';
import { webSocketTransport } from '../transports/socket/web-socket-transport.js';
import type { CommandLine } from './command-line.js';
import { withDeadline } from './deadline.js';
import { explain, UsageError } from './exit.js';
import { readEndpoint } from './input/endpoint.js';
import { readHeaders } from './input/headers.js';
import { readNetwork } from './input/network.js';
import { countOf, durationOf, readObjects } from './input/values.js';
import type { Terminal } from './terminal.js';

export interface Connection {
  readonly client: Client;
  /** The URL as a message may show it. */
  readonly endpoint: string;
}

/** Makes the client that a command line describes. It holds a socket only while an operation runs. */
export async function connect(
  { target, flags }: CommandLine,
  json: JsonCodec,
  terminal: Terminal,
): Promise<Connection> {
  const { url, transport: name, isSocket, authorization } = readEndpoint(target, flags.transport);
  if (flags['connection-params'] && !isSocket) {
    throw new UsageError('--connection-params needs a WebSocket; over HTTP, use --header');
  }
  const timeout = durationOf(flags.timeout, '--timeout');
  const idleTimeout = durationOf(flags['idle-timeout'], '--idle-timeout');
  const maxRetries = flags.retry === 'forever' ? Infinity : countOf(flags.retry ?? '0', 0, '--retry');
  const headers = { ...(authorization && { authorization }), ...(await readHeaders(flags.header, terminal)) };
  const connectionParams = await readObjects(flags['connection-params'], '--connection-params', json, terminal);
  const shared = { url, headers, json, ...(await readNetwork(flags, terminal)) };

  const transport =
    name === 'http' || name === 'sse'
      ? (name === 'sse' ? sseTransport : httpTransport)({ ...shared, timeout, idleTimeout })
      : webSocketTransport({
          ...shared,
          connectionParams,
          subprotocols: name === 'ws' ? undefined : [name],
          ackTimeout: timeout,
          keepAliveTimeout: idleTimeout,
          closeDelay: 0,
        });

  const onRetry = (error: unknown, attempt: number, delay: number): void => {
    if (!flags.quiet) terminal.tell(`${explain(error)}; retry ${attempt} in ${delay} ms`);
  };
  const middleware = [withRetry({ maxRetries, onRetry }), withDeadline(timeout, url)];
  return { client: createClient({ transport, middleware }), endpoint: endpointOf(url) };
}
