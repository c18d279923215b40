// The credentials that do not travel as plain headers: connection parameters, and the key or token of AppSync and Phoenix.
import type { JsonCodec } from '../../core/options.js';
import type { Flags } from '../command-line.js';
import { parseKeepingDigits } from '../exact-json.js';
import { UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import type { Endpoint } from './endpoint.js';
import { readValue, type Input } from './text.js';
import { readObjects, type JsonParser } from './values.js';

export interface Credentials {
  readonly connectionParams?: Record<string, unknown>;
  readonly apiKey?: string;
  readonly token?: string;
  /** Where AppSync's handshake carries the key or token. */
  readonly authIn?: 'subprotocol' | 'query';
}

function checkFlags(flags: Flags, { transport, isSocket }: Endpoint): void {
  if (flags['connection-params'] && !isSocket) {
    const instead = transport === 'appsync' ? 'with AppSync, use --api-key or --token' : 'over HTTP, use --header';
    throw new UsageError(`--connection-params needs a WebSocket; ${instead}`);
  }
  if (flags['connection-params'] && transport === 'actioncable') {
    throw new UsageError("ActionCable has no --connection-params; use --header, or the URL's query string");
  }
  if (transport === 'appsync') return;
  for (const flag of ['api-key', 'auth-in', 'jwt'] as const) {
    if (flags[flag] !== undefined) throw new UsageError(`--${flag} needs --transport appsync`);
  }
  if (flags.token !== undefined && transport !== 'phoenix') {
    throw new UsageError('--token needs --transport appsync or phoenix; otherwise use --header');
  }
}

/** The message does not quote the value. */
function secretOf({ text, origin }: Input): string {
  const secret = text.trim();
  if (/^[ -~]+$/.test(secret)) return secret;
  throw new UsageError(`${origin} must be one line of printable ASCII, and not empty`);
}

const fromFlag = async (value: string | undefined, flag: string, terminal: Terminal): Promise<string | undefined> =>
  value === undefined ? undefined : secretOf(await readValue(value, flag, terminal));

function fromEnvironment(name: string, { env }: Terminal): string | undefined {
  const text = env[name];
  return text ? secretOf({ text, origin: name }) : undefined;
}

async function readAppSync(flags: Flags, terminal: Terminal): Promise<Credentials> {
  const { 'auth-in': authIn = 'subprotocol' } = flags;
  if (authIn !== 'subprotocol' && authIn !== 'query') throw new UsageError('--auth-in takes subprotocol or query');

  let apiKey = await fromFlag(flags['api-key'], '--api-key', terminal);
  let token = await fromFlag(flags.token ?? flags.jwt, '--token', terminal);
  if (!apiKey && !token) {
    apiKey = fromEnvironment('RXGQL_API_KEY', terminal);
    token = fromEnvironment('RXGQL_TOKEN', terminal);
  }
  if (!apiKey === !token) {
    throw new UsageError('AppSync needs exactly one of --api-key and --token, or of RXGQL_API_KEY and RXGQL_TOKEN');
  }
  return { apiKey, token, authIn };
}

export async function readCredentials(
  flags: Flags,
  endpoint: Endpoint,
  json: JsonCodec,
  terminal: Terminal,
): Promise<Credentials> {
  checkFlags(flags, endpoint);
  if (endpoint.transport === 'appsync') return readAppSync(flags, terminal);

  const readParams = (parser: JsonParser): Promise<Credentials['connectionParams']> =>
    readObjects(flags['connection-params'], '--connection-params', parser, terminal);
  if (endpoint.transport !== 'phoenix') return { connectionParams: await readParams(json) };
  return {
    // They go into the query string, and so never pass through `json.stringify`.
    connectionParams: await readParams({ parse: parseKeepingDigits }),
    token: (await fromFlag(flags.token, '--token', terminal)) ?? fromEnvironment('RXGQL_TOKEN', terminal),
  };
}
