import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (path: string) => readFileSync(join(__dirname, 'fixtures', path), 'utf8');

/** The type tests by file name. They import their schema's types from star-wars.ts. */
export const typeTests = Object.fromEntries(
  readdirSync(join(__dirname, 'fixtures/types')).map((name) => [name, read(`types/${name}`)]),
);

/** What the first release wrote for star-wars.graphql. It stands for users' files, and is never written again. */
export const frozenTypes = read('star-wars.format-1.ts');

/** What the first `rxgql dsl` wrote for star-wars.graphql with awkward.graphql. It is never written again either. */
export const frozenModule = read('star-wars.table-1.ts');

/** The typed tests, with `ds` imported from a module of `rxgql dsl` named star-wars.ts. */
export const moduleTypeTests = {
  ...typeTests,
  'setup.ts': typeTests['setup.ts']
    .replace("import { dslSchema } from 'rxgql/dsl';\nimport type { StarWars } from '#star-wars';\n", '')
    .replace('export const ds = dslSchema<StarWars>(schema);', "export { ds } from '#star-wars';"),
};
