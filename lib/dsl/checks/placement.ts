// Checks that a selection can stand where it is put. Most of that takes the whole schema, and is skipped without it.
import { labelOf, mistake } from '../messages.js';
import type { FieldDefinition, SchemaView } from '../schema-view.js';
import type { DirectiveState, FieldState, OperationState, Selection, VariableState } from '../state.js';
import { checkRequiredArguments } from '../values/arguments.js';

/** What a selection set is on. Without the whole schema, the type is known only from a fragment's condition. */
export interface Scope {
  readonly schema: SchemaView;
  readonly type?: string;
}

/** The schema that a selection comes from. A named fragment has none until it has a type. */
export const schemaOf = ({ state }: Selection): SchemaView | undefined =>
  state.tag === 'DslFragmentSpread' ? state.fragment.on?.schema : state.schema;

export function checkSameSchema(
  schema: SchemaView | undefined,
  expected: SchemaView,
  label: string,
  path: string,
): void {
  if (schema && schema.source !== expected.source) throw mistake(path, `${label} comes from another schema`);
}

export const rootScope = ({ kind }: OperationState, schema: SchemaView, path: string): Scope => ({
  schema,
  type: schema.whole?.rootType(kind, path),
});

export const fieldScope = (schema: SchemaView, field: FieldDefinition): Scope => ({
  schema,
  type: schema.whole?.typeInside(field),
});

/** Checks a field in a scope. Returns the definition that holds there, which can differ from an interface's. */
export function placeField(state: FieldState, { schema, type }: Scope, path: string): FieldDefinition {
  checkSameSchema(state.schema, schema, labelOf(state), path);
  return schema.whole && type ? schema.whole.placeField(state.definition, type, path) : state.definition;
}

/** Checks a selection in a scope, as far as that is possible without looking inside it. */
export function checkPlacement(selection: Selection, scope: Scope, path: string): void {
  const { state } = selection;
  if (state.tag === 'DslField') {
    placeField(state, scope, path);
    return;
  }
  const label = labelOf(state);
  const condition = state.tag === 'DslFragmentSpread' ? state.fragment.on : state.on;
  checkSameSchema(schemaOf(selection), scope.schema, label, path);
  checkSameSchema(condition?.schema, scope.schema, label, path);
  if (condition && scope.type) scope.schema.whole?.checkCondition(label, condition.type, scope.type, path);
}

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
