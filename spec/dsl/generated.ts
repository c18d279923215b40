import type { GraphQLSchema } from 'graphql';
import * as dsl from 'rxgql/dsl';
import ts from 'typescript';
import { printDsl } from '../../lib/cli/dsl/print-dsl.js';

/** Runs the text of a module that `rxgql dsl` wrote, and returns its `ds`. */
export function loadModule(text: string) {
  const exports = {} as { ds };
  new Function('require', 'exports', ts.transpile(text, { module: ts.ModuleKind.CommonJS }))(
    (name: string) => ({ 'rxgql/dsl': dsl })[name],
    exports,
  );
  return exports.ds;
}

export const generatedDs = (schema: GraphQLSchema) => loadModule(printDsl(schema));
