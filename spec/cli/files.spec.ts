import { buildSchema, introspectionFromSchema } from 'graphql';
import { file, rxgql, serve } from './support.js';

const TEXT = 'Grüße 😀';
const SDL = `type Query {\n  """${TEXT}"""\n  a: Int\n}\n`;
const data = introspectionFromSchema(buildSchema(SDL));

const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each([
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['two byte-order marks', (text) => `\uFEFF\uFEFF${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ["PowerShell's UTF-16", (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`)],
  ['UTF-16 with no mark', utf16],
  ['big-endian UTF-16', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['big-endian UTF-16 with no mark', (text) => utf16(text).swap16()],
])('a file with %s', (_, save) => {
  it('serves as operation and as variables', async () => {
    const { url } = await serve();
    const query = save(`# note\nquery ($text: String) {\n a: echo(text: $text)\n b: echo(text: """${TEXT}\nb""") }`);
    const variables = file(save(JSON.stringify({ text: TEXT }, null, 2)));
    for (const source of [file(query), '-']) {
      const { stdout } = await rxgql([url, source, '--variables', `@${variables}`], query);
      expect(JSON.parse(stdout)).toEqual({ data: { a: TEXT, b: `${TEXT}\nb` } });
    }
  });

  it.each([
    ['SDL', SDL],
    ['introspection', JSON.stringify(data, null, 2)],
    ['wrapped introspection', JSON.stringify({ data }, null, 2)],
  ])('serves as %s', async (_, text) => {
    expect((await rxgql(['schema', file(save(text))])).stdout).toBe(SDL);
    expect((await rxgql(['types', file(save(text))])).stdout).toContain(TEXT);
  });
});

it.each([
  ['is not UTF-8 at line 2; save it as UTF-8', Buffer.from(SDL, 'latin1')],
  ['is UTF-32', Buffer.from('fffe00007b000000', 'hex')],
  ['is broken UTF-16', utf16(`\uFEFF${SDL}`).subarray(0, -1)],
  ['is empty', '\uFEFF'],
  [':1:14: Syntax Error', 'type Query { }'],
  ['not valid JSON', JSON.stringify(data).slice(0, 500)],
  ['holds errors in place of a schema: Forbidden', '{"errors":[{"message":"Forbidden"}]}'],
])('a bad file is named, with its cause: %s', async (message, content) => {
  const path = file(content);
  const { code, stderr } = await rxgql(['types', path]);
  expect(code).toBe(2);
  expect(stderr).toContain(path);
  expect(stderr).toContain(message);
});
