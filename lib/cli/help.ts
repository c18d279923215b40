import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const HELP = `Usage:
  rxgql URL [FILE]            Run the operation in FILE or on standard input,
                              and print one line of JSON for each result
  rxgql schema SOURCE         Print a schema as SDL or as introspection JSON
  rxgql dsl SOURCE            Print a module that exports a schema's typed DSL
  rxgql types SOURCE          Print only the types, for dslSchema

A URL starts with http://, https://, ws:// or wss://. A file of - is standard input.
SOURCE is a URL, a file of introspection JSON, or any number of SDL files and
folders. A folder stands for all .graphql, .graphqls and .gql files below it.

Operation:
  -q, --query TEXT            The operation itself, in place of FILE
  -v, --var NAME=VALUE        One variable, read as its declared type; repeatable
      --variables JSON|@FILE  Variables as a JSON object
      --operation-name NAME   The operation to run, if there are several
  -n, --take COUNT            Stop after this many results

Connection:
  -H, --header 'NAME: VALUE'  A header, or @FILE with one a line; repeatable
      --connection-params JSON|@FILE
                              The payload of connection_init, or Phoenix's params
  -t, --transport NAME        http, sse, ws, phoenix, actioncable, appsync, or one
                              subprotocol: graphql-transport-ws, graphql-ws
                              (default: by the URL)
      --channel NAME          ActionCable's channel (default: GraphqlChannel)
      --api-key KEY|@FILE     AppSync's API key (default: $RXGQL_API_KEY)
      --token TOKEN|@FILE     AppSync's token, also as --jwt, or Phoenix's
                              auth_token (default: $RXGQL_TOKEN)
      --auth-in PLACE         Where AppSync's handshake carries the key or token:
                              subprotocol (default) or query
      --timeout TIME          Limit on the wait for a result, or for a subscription
                              to start: 500ms, 30s, 2m (default: none)
      --idle-timeout TIME     Limit on the time with no data and no heartbeat
      --retry COUNT|forever   Retries in a row, with backoff (default: 0)
      --ca FILE               Certificate authorities to trust, as PEM
      --cert FILE, --key FILE A client certificate and its key, as PEM
      --insecure              Accept any server certificate
      --proxy URL             Connect through this proxy

Schema, dsl and types:
  -o, --output FILE           Write to FILE, and only on success
      --check                 Write nothing; exit with 1 unless FILE is up to date
      --json                  schema: introspection JSON in place of SDL
      --scalar NAME=TYPE      dsl, types: a scalar's TypeScript type; repeatable
      --name NAME             dsl, types: the name of the exported type

General:
      --verbose               Show the traffic on standard error, with credentials hidden
      --quiet                 Only errors on standard error, and no status
  -h, --help                  This text
      --version               The version

Exit codes:
  0  success, or the reader closed the pipe     3  transport error
  1  GraphQL errors, or a file is out of date   4  any other failure
  2  bad arguments or input files             130  Ctrl-C

Examples:
  rxgql https://example.com/graphql -q '{ hello }' | jq .data
  rxgql wss://example.com/graphql ticks.graphql -v after=41 --retry forever
  rxgql schema https://example.com/graphql -H "Authorization: Bearer $TOKEN"
  rxgql dsl schema.graphql --scalar DateTime=string -o src/schema.ts
  rxgql types schema/ extensions.graphql -o src/schema.d.ts
`;

/** Looks for package.json upward from the script. This file also compiles as CommonJS, which has no `import.meta`. */
export function version(folder = dirname(realpathSync(process.argv[1] ?? '.'))): string {
  const path = join(folder, 'package.json');
  const found = (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {}) as { version?: string };
  return found.version ?? (dirname(folder) === folder ? 'unknown' : version(dirname(folder)));
}
