import { labelOf, mistake } from '../messages.js';
import type { SchemaView } from '../schema-view.js';
import type { DirectiveState, VariableState } from '../state.js';
import { checkRequiredArguments } from '../values/arguments.js';
import { checkSameSchema } from './placement.js';

/** Checks a directive as it stands when the document is made. It can get its arguments until then. */
export function checkDirective(directive: DirectiveState, schema: SchemaView, path: string): void {
  checkSameSchema(directive.schema, schema, labelOf(directive), path);
  checkRequiredArguments(directive, directive.definition.args, `${path} > ${labelOf(directive)}`);
}

/** The grammar allows only constant directives on a variable's definition (GraphQL specification, "Variables"). */
export function checkConstant(directive: DirectiveState, variable: VariableState): void {
  const [use] = directive.args?.uses ?? [];
  if (!use) return;
  throw mistake(
    `${labelOf(variable)} > ${use.path}`,
    `a directive on a variable definition must be constant, and cannot hold the variable ${labelOf(use.variable)}`,
  );
}
