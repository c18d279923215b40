// Checks that a selection can stand where it is put. Most of that takes the whole schema, and is skipped without it.
import { labelOf, mistake } from '../messages.js';
import type { FieldDefinition, SchemaView } from '../schema-view.js';
import type { FieldState, OperationState, Selection } from '../state.js';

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
