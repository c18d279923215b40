// Finds the files that the operands of `schema`, `types` and `dsl` stand for.
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { UsageError } from '../exit.js';
import { cannotRead } from './text.js';

export interface SchemaPath {
  readonly path: string;
  /** Whether the user named the file itself, and not only a folder that holds it. */
  readonly isNamed: boolean;
}

/** What a search has met. The keys are real paths, so that a link or a second spelling adds nothing. */
interface Search {
  readonly files: Map<string, SchemaPath>;
  readonly folders: Set<string>;
}

const isSkipped = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

const isSdlName = (name: string): boolean => !isSkipped(name) && /\.(graphqls?|gql)$/i.test(name);

/** A pipe, or a file that does not exist, has no real path. */
const identityOf = (path: string): Promise<string> => realpath(path).catch(() => resolve(path));

/** What cannot be examined counts as a file, and reading it will say what is wrong. */
async function isFolder(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  return stats?.isDirectory() ?? false;
}

/** The same on every system: Windows has another separator, and macOS may decompose accented letters. */
const sortKeyOf = (path: string): string => resolve(path).replaceAll(sep, '/').normalize();

const byPath = (a: string, b: string): number => (sortKeyOf(a) < sortKeyOf(b) ? -1 : 1);

/** The SDL files in a folder, at any depth. `visited` gains each folder, which also ends a loop of links. */
async function filesIn(folder: string, visited: Set<string>): Promise<string[]> {
  const identity = await identityOf(folder);
  if (visited.has(identity)) return [];
  visited.add(identity);

  const names = await readdir(folder).catch((error: unknown) => {
    throw cannotRead(folder, error);
  });
  const paths = names.filter((name) => !isSkipped(name)).map((name) => join(folder, name));
  const files: string[] = [];
  for (const path of paths.sort(byPath)) {
    if (await isFolder(path)) files.push(...(await filesIn(path, visited)));
    else if (isSdlName(basename(path))) files.push(path);
  }
  return files;
}

async function addOperand(operand: string, { files, folders }: Search): Promise<void> {
  if (operand === '-' || !(await isFolder(operand))) {
    files.set(await identityOf(operand), { path: operand, isNamed: true });
    return;
  }
  const visited = new Set<string>();
  const paths = await filesIn(operand, visited);
  if (!paths.length) {
    throw new UsageError(`${operand} holds no .graphql, .graphqls or .gql file; give any other file by its own name`);
  }
  for (const folder of visited) folders.add(folder);
  for (const path of paths) {
    const identity = await identityOf(path);
    if (!files.has(identity)) files.set(identity, { path, isNamed: false });
  }
}

/** Merely leaving the output out of the search would overwrite a part of the schema, should it be one. */
async function checkOutput(output: string, { files, folders }: Search): Promise<void> {
  const isRewriteOfOneFile = files.size === 1 && folders.size === 0;
  if (output === '-' || isRewriteOfOneFile) return;
  const wouldBeFound = isSdlName(basename(output)) && folders.has(await identityOf(dirname(output)));
  if (wouldBeFound || files.has(await identityOf(output))) {
    throw new UsageError(`--output ${output} would be read as a part of the schema; write it somewhere else`);
  }
}

/** Lists each file once, in an order that depends neither on the file system nor on the order of the operands. */
export async function findSchemaPaths(operands: readonly string[], output = '-'): Promise<SchemaPath[]> {
  const search: Search = { files: new Map(), folders: new Set() };
  for (const operand of [...operands].sort(byPath)) await addOperand(operand, search);
  await checkOutput(output, search);
  return [...search.files.values()].sort((a, b) => byPath(a.path, b.path));
}
