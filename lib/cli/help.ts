import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const HELP = `Usage:
  rxgql URL [FILE]            Run the operation in FILE or on standard input,
                              and print one line of JSON for each result
  rxgql schema URL_OR_FILE    Print a schema as SDL or as introspection JSON
  rxgql types URL_OR_FILE     Print a schema's TypeScript types, for rxgql/dsl

A URL starts with http://, https://, ws:// or wss://. A file of - is standard input.

Operation:
  -q, --query TEXT            The operation itself, in place of FILE
  -v, --var NAME=VALUE        One variable, read as its declared type; repeatable
      --variables JSON|@FILE  Variables as a JSON object
      --operation-name NAME   The operation to run, if there are several
  -n, --take COUNT            Stop after this many results

Connection:
  -H, --header 'NAME: VALUE'  A header, or @FILE with one a line; repeatable
      --connection-params JSON|@FILE
                              The payload of a WebSocket's connection_init
  -t, --transport NAME        http, sse, ws, or one WebSocket subprotocol:
                              graphql-transport-ws, graphql-ws (default: by the URL)
      --timeout TIME          Limit on the wait for a result, or for a subscription
                              to start: 500ms, 30s, 2m (default: none)
      --idle-timeout TIME     Limit on silence; a heartbeat counts as sound
      --retry COUNT|forever   Retries in a row, with backoff (default: 0)
      --ca FILE               Certificate authorities to trust, as PEM
      --cert FILE, --key FILE A client certificate and its key, as PEM
      --insecure              Accept any server certificate
      --proxy URL             Connect through this proxy

Schema and types:
  -o, --output FILE           Write to FILE, and only on success
      --json                  schema: introspection JSON in place of SDL
      --scalar NAME=TYPE      types: a custom scalar's TypeScript type; repeatable
      --name NAME             types: the name of the exported type

General:
      --quiet                 Only errors on standard error, and no status
  -h, --help                  This text
      --version               The version

Exit codes:
  0  success, or the reader closed the pipe     3  transport error
  1  a result had GraphQL errors                4  any other failure
  2  bad arguments or input files             130  Ctrl-C

Examples:
  rxgql https://example.com/graphql -q '{ hello }' | jq .data
  rxgql wss://example.com/graphql ticks.graphql -v after=41 --retry forever
  rxgql schema https://example.com/graphql -H "Authorization: Bearer $TOKEN"
  rxgql types schema.graphql --scalar DateTime=string -o schema-types.ts
`;

/** Looks upward from the script, since this is compiled to both module formats and so cannot ask either. */
export function version(folder = dirname(realpathSync(process.argv[1] ?? '.'))): string {
  const path = join(folder, 'package.json');
  const found = (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {}) as { version?: string };
  return found.version ?? (dirname(folder) === folder ? 'unknown' : version(dirname(folder)));
}
