import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (path: string) => readFileSync(join(__dirname, 'fixtures', path), 'utf8');

/** The type tests by file name. They import their schema's types from star-wars.ts. */
export const typeTests = Object.fromEntries(
  readdirSync(join(__dirname, 'fixtures/types')).map((name) => [name, read(`types/${name}`)]),
);

/** What the first release wrote for star-wars.graphql. It stands for users' files, and is never written again. */
export const frozenTypes = read('star-wars.format-1.ts');
