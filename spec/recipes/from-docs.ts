import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from '@swc/core';

/** The TypeScript examples on a page of the docs. */
export const examplesOf = (page: string) =>
  [...readFileSync(join(__dirname, '../../docs', page), 'utf8').matchAll(/^```ts\n([^]*?)^```/gm)].map(
    ([, code]) => code,
  );

/** Runs an example as a module, and returns its exports. `given` holds the names that it does not declare. */
export function runExample(source: string, given = {}) {
  const { code } = transformSync(source, {
    swcrc: false,
    jsc: { target: 'es2022', parser: { syntax: 'typescript' } },
    module: { type: 'commonjs' },
  });
  const scope = { ...given, require, exports: {} };
  new Function(...Object.keys(scope), `{${code}\n}`)(...Object.values(scope));
  return scope.exports;
}

/** Runs the example that exports `name`, so that a test covers the very code that a reader copies. */
export function exampleExporting(page: string, name: string, given = {}) {
  const source = examplesOf(page).find((code) => new RegExp(`^export (const|function) ${name}\\b`, 'm').test(code));
  if (!source) throw new Error(`No example in docs/${page} exports ${name}`);
  return runExample(source, given);
}
