import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { rxgql, serveRaw } from './support.js';

const QUERY = 'query A($n: Int, $o: In) { f }';

describe('a mistake in the command line', () => {
  it.each(
    [
      [[], 'Usage:'],
      [['--quiet'], 'A URL is missing'],
      [['schema'], 'A URL or a file is missing'],
      [['shema', 'URL'], 'Expected schema, types, or an http(s):// or ws(s):// URL, but got shema'],
      [['ftp://me:SECRET@127.0.0.1/?key=SECRET'], 'but got ftp://127.0.0.1/'],
      [['http://me:SECRET@'], 'The URL is not valid'],
      [['URL', '--nope=SECRET'], "Unknown option '--nope'"],
      [['URL', '--json'], '--json is not an option of rxgql URL'],
      [['URL', '--timeout'], 'argument missing'],
      [['URL', '--timeout', 'soon'], '--timeout takes a time'],
      [['URL', '--idle-timeout', '9999h'], 'at most 24 days'],
      [['URL', '--retry', '1.5'], '--retry takes a whole number'],
      [['URL', '--take', '0'], '1 or more'],
      [['URL', '-t', 'pigeon'], 'one of http, sse, ws'],
      [['URL', '-H', 'Authorization:', 'Bearer', 'SECRET'], 'Too many arguments'],
      [['URL', '-H', 'Authorization:', 'SECRET'], 'in quotes'],
      [['URL', '-H', 'Bearer SECRET'], 'NAME: VALUE'],
      [['URL', '-H', 'a: SECRET\nb: c'], 'header a is not text, or has an illegal character'],
      [['URL', '--connection-params', '{}'], 'needs a WebSocket'],
      [['URL', '-t', 'ws', '--connection-params', '{"token": SECRET}'], '--connection-params is not valid JSON'],
      [['URL', '--variables', '{"a": "SECRET",\n}'], 'at line 2'],
      [['URL', '--variables', '[]'], 'must be a JSON object'],
      [['URL', '--variables', 'my.json'], 'write @ before'],
      [['URL', '--variables', '@-'], 'Standard input is not valid JSON'],
      [['URL', '-', '-H', '@-'], 'Standard input', 'a: b'],
      [['URL', '-v', 'n'], 'NAME=VALUE'],
      [['URL', '-v', 'm=1'], 'no variable m. It has: n, o'],
      [['URL', '-v', 'n=one'], 'its type (Int)'],
      [['URL', '-v', 'o={a: 1}'], 'its type (In)'],
      [['URL', 'missing.graphql'], 'Cannot read missing.graphql: no such file'],
      [['URL', '.'], 'it is a folder'],
      [['URL', '{ hello }'], 'with --query'],
      [['URL', '-', '-q', '{ a }'], 'either FILE or --query'],
      [['URL'], 'Standard input is empty', '\n'],
      [['URL'], 'Standard input:2:3: Syntax Error', '{\r\n  ) }'],
      [['URL'], 'no query, mutation or subscription', 'type Query { a: Int }'],
      [['URL'], '--operation-name: A, B', 'query A { a } query B { b }'],
      [['URL', '--operation-name', 'C'], 'No operation is named C'],
      [['URL', '--cert', 'a.pem'], 'go together'],
      [['URL', '--ca', '-'], 'holds no certificate'],
      [['URL', '--proxy', 'me:SECRET'], 'proxy must be'],
      [['URL', '--api-key', 'SECRET'], '--api-key needs --transport appsync'],
      [['URL', '-t', 'ws', '--token', 'SECRET'], '--token needs --transport appsync or phoenix'],
      [['URL', '-t', 'appsync'], 'exactly one of --api-key and --token'],
      [['URL', '-t', 'appsync', '--api-key', 'SECRET', '--jwt', 'SECRET'], 'exactly one of'],
      [['URL', '-t', 'appsync', '--token', 'SECRET\nmore'], '--token must be one line'],
      [['URL', '-t', 'appsync', '--api-key', ''], '--api-key must be one line'],
      [['URL', '-t', 'appsync', '--api-key', 'SECRET', '--auth-in', 'body'], 'subprotocol or query'],
      [['URL', '-t', 'appsync', '--connection-params', '{}'], 'use --api-key or --token'],
      [['schema', 'URL', '-H', 'Authorization:', 'Bearer', 'SECRET'], 'Too many arguments'],
      [['dsl', 'extra.graphql', 'URL'], 'give a URL without other URLs or files'],
      [['dsl', '-', '-o', 'schema.d.ts'], 'must name a plain .ts file'],
      [['dsl', '-', '--json'], '--json is not an option of rxgql dsl'],
      [['types', '-', '--check'], '--check needs --output'],
      [['types', '-', '--scalar', 'Date'], '--scalar NAME=TYPE'],
    ].map(([argv, message, input = QUERY]) => [argv, message, input]),
  )('%j: %s', async (argv, message, input) => {
    const { url, bodies } = await serveRaw((response) => response.end('{"data":{}}'));
    const result = await rxgql(
      argv.map((word) => (word === 'URL' ? url : word)),
      input,
    );
    expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain('SECRET');
    expect(bodies).toEqual([]);
  });
});

it.each([[['--help']], [['types', '-h']]])('%j lists the options that the manual does', async (argv) => {
  const { code, stdout } = await rxgql(argv);
  const flagsIn = (text) => new Set(text.match(/(?<!-)--[a-z][a-z-]+/g));
  expect(code).toBe(0);
  expect(flagsIn(stdout)).toEqual(flagsIn(readFileSync(join(__dirname, '../../docs/cli.md'), 'utf8')));
});
