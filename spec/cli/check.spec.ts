import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { file, rxgql, serve } from './support.js';

const SDL = 'scalar Date type Query { "Grüße" at: Date }';

describe.each(['dsl', 'types', 'schema'])('rxgql %s --check', (command) => {
  async function written(save = (text) => text) {
    const path = file('');
    await rxgql([command, '-', '-o', path], SDL);
    writeFileSync(path, save(readFileSync(path, 'utf8')));
    return path;
  }
  const check = (path, sdl = SDL) => rxgql([command, '-', '-o', path, '--check'], sdl);

  it.each([
    ['as it was written', (text) => text],
    ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['with a byte-order mark', (text) => `\uFEFF${text}`],
    ['as UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ])('passes a file %s', async (_, save) => {
    expect(await check(await written(save))).toEqual({ code: 0, stdout: '', stderr: '' });
  });

  it.each([
    ['the schema has changed', undefined, SDL.replace('at:', 'on:')],
    ['the file was edited', (text) => `${text}more\n`, SDL],
    ['the file is empty', () => '', SDL],
    ['the file is in another encoding', (text) => Buffer.from(text, 'latin1'), SDL],
  ])('exits with 1 and writes nothing when %s', async (_, save, sdl) => {
    const path = await written(save);
    const before = readFileSync(path);
    const stderr = `rxgql: ${path} is out of date; run the same command without --check\n`;
    expect(await check(path, sdl)).toEqual({ code: 1, stdout: '', stderr });
    expect(readFileSync(path)).toEqual(before);
  });

  it('exits with 1 for a missing file, and with 2 for a folder', async () => {
    const path = `${file('')}.ts`;
    expect(await check(path)).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining('is missing') });
    expect(existsSync(path)).toBe(false);
    expect(await check(dirname(path))).toMatchObject({ code: 2, stderr: expect.stringContaining('it is a folder') });
  });

  it('compares with a server', async () => {
    const argv = [command, (await serve()).url, '-o', file('old')];
    expect((await rxgql([...argv, '--check'])).code).toBe(1);
    await rxgql(argv);
    expect((await rxgql([...argv, '--check'])).code).toBe(0);
  });
});
