import { readFileSync } from 'node:fs';
import { buildClientSchema, introspectionFromSchema, printSchema } from 'graphql';
import { file, rxgql, serve, serveRaw } from './support.js';

describe('rxgql schema', () => {
  it.each(['http', 'ws'])('prints SDL from a server over %s', async (scheme) => {
    const { url, schema } = await serve();
    expect(await rxgql(['schema', url.replace('http', scheme)])).toEqual({
      code: 0,
      stdout: `${printSchema(schema)}\n`,
      stderr: '',
    });
  });

  it('prints introspection JSON from a server or from SDL', async () => {
    const { url, schema, requests } = await serve();
    for (const source of [url, file(printSchema(schema))]) {
      const { stdout } = await rxgql(['schema', source, '--json', '-H', 'x-a: 1']);
      expect(printSchema(buildClientSchema(JSON.parse(stdout)))).toBe(printSchema(schema));
    }
    expect(requests).toMatchObject([{ headers: { 'x-a': '1' } }]);
  });

  it('writes --output', async () => {
    const output = file('old');
    expect(await rxgql(['schema', '-', '-o', output], 'type Query{a:Int}')).toEqual({
      code: 0,
      stdout: '',
      stderr: '',
    });
    expect(readFileSync(output, 'utf8')).toBe('type Query {\n  a: Int\n}\n');
    expect((await rxgql(['schema', output, '-o', `${output}/below`])).code).toBe(4);
  });

  it.each([
    [200, '{"errors":[{"message":"Introspection is off"}]}', 1, 'Introspection is off'],
    [200, '{"data":{"hello":1}}', 3, 'sent a broken schema'],
    [401, 'Who are you?', 3, '401'],
  ])('leaves --output alone after %d %s', async (status, body, code, message) => {
    const { url } = await serveRaw((response) => response.writeHead(status).end(body));
    const output = file('old');
    expect(await rxgql(['schema', url, '-o', output])).toEqual({
      code,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
    expect(readFileSync(output, 'utf8')).toBe('old');
  });
});

describe.each(['types', 'dsl'])('rxgql %s', (command) => {
  const sdl = 'scalar Date scalar Json type Query { at: Date, extra: Json }';

  it('prints the same from a URL, SDL and introspection', async () => {
    const { url, schema } = await serve();
    const { stdout } = await rxgql([command, url]);
    expect(stdout).toContain('export interface Schema');
    expect((await rxgql([command, file(printSchema(schema))])).stdout).toBe(stdout);
    expect((await rxgql([command, file(JSON.stringify(introspectionFromSchema(schema)))])).stdout).toBe(stdout);
  });

  it('takes a name and scalars', async () => {
    const flags = ['--name', 'Shop', '--scalar', 'Date=string', '--scalar', 'Json=Record<string, unknown>'];
    const { stdout } = await rxgql([command, '-', ...flags], sdl);
    expect(stdout).toMatch(/interface Shop[^]*Date: string;[^]*Json: Record<string, unknown>;/);
  });

  it.each([
    ['--scalar', 'Dat=string', 'Dat'],
    ['--name', 'my shop', 'my shop'],
  ])('refuses %s %s', async (flag, value, message) => {
    expect(await rxgql([command, '-', flag, value], sdl)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

it('exports ds from rxgql dsl alone', async () => {
  const sdl = 'type Query { a: Int }';
  expect((await rxgql(['dsl', '-'], sdl)).stdout).toMatch(/^export const ds\b/m);
  expect((await rxgql(['types', '-'], sdl)).stdout).not.toContain('export const');
});
