import { createClient, type Client } from '../client/create-client.js';
import type { JsonCodec } from '../core/options.js';
import { endpointOf, type Redact } from '../errors/redact.js';
import type { NodeNetwork } from '../platform/node/index.js';
import { withRetry } from '../recovery/retry.js';
import type { CommandLine } from './command-line.js';
import { createTransport } from './create-transport.js';
import { withDeadline } from './deadline.js';
import { asUsage, messageOf, UsageError } from './exit.js';
import { readCredentials } from './input/credentials.js';
import { readEndpoint } from './input/endpoint.js';
import { readHeaders } from './input/headers.js';
import { readNetwork } from './input/network.js';
import { countOf, durationOf } from './input/values.js';
import { createSecrets } from './secrets.js';
import type { Terminal } from './terminal.js';
import { createTrace, type Trace } from './trace/trace.js';
import { tracedFetch } from './trace/traced-fetch.js';
import { tracedWebSocket } from './trace/traced-web-socket.js';
import { withCommandWording } from './wording.js';

export interface Connection {
  readonly client: Client;
  /** The URL as a message may show it. */
  readonly endpoint: string;
  /** For the errors within a result, which the transports pass on as they came. */
  readonly redact: Redact;
}

const traced = ({ fetch, webSocket }: NodeNetwork, trace: Trace): NodeNetwork => ({
  fetch: tracedFetch(fetch, trace),
  webSocket: tracedWebSocket(webSocket, trace),
});

/** Makes the client that a command line describes. Nothing is sent before its first operation. */
export async function connect(
  { operands: [target], flags }: CommandLine,
  json: JsonCodec,
  terminal: Terminal,
): Promise<Connection> {
  const chosen = readEndpoint(target, flags.transport);
  const { url, authorization } = chosen;
  if (flags.channel !== undefined && chosen.transport !== 'actioncable') {
    throw new UsageError('--channel needs --transport actioncable');
  }
  const timeout = durationOf(flags.timeout, '--timeout');
  const idleTimeout = durationOf(flags['idle-timeout'], '--idle-timeout');
  const maxRetries = flags.retry === 'forever' ? Infinity : countOf(flags.retry ?? '0', 0, '--retry');
  const headers = { ...(authorization && { authorization }), ...(await readHeaders(flags.header, terminal)) };
  const credentials = await readCredentials(flags, chosen, json, terminal);
  const direct = await readNetwork(flags, terminal);

  const { apiKey, token, connectionParams } = credentials;
  const secrets = createSecrets();
  secrets.learn([{ url, apiKey, token }, { url: flags.proxy }]);
  secrets.suspect([headers, connectionParams, [...new URL(url).searchParams.values()]]);

  const network = flags.verbose ? traced(direct, createTrace(terminal.tell, secrets)) : direct;
  const settings = { url, headers, json, channel: flags.channel, timeout, idleTimeout, ...credentials, ...network };
  const transport = asUsage(() => createTransport(chosen.transport, settings));

  const onRetry = (error: unknown, attempt: number, delay: number): void => {
    if (!flags.quiet) terminal.tell(`${messageOf(error)}; retry ${attempt} in ${delay} ms`);
  };
  const endpoint = endpointOf(url);
  const middleware = [
    withRetry({ maxRetries, onRetry }),
    withCommandWording(endpoint, flags),
    withDeadline(timeout, chosen.isSocket),
  ];
  return { client: createClient({ transport, middleware }), endpoint, redact: secrets.redact };
}
