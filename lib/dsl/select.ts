import { checkName, classOf, describe, labelOf, mistake } from './messages.js';
import { checkPlacement, fieldScope, rootScope, schemaOf, type Scope } from './placement.js';
import { stateOf, type Parent, type Selection } from './state.js';
import { checkSubscriptionField } from './subscription.js';

function toSelections(value: unknown, path: string): Selection[] {
  const state = stateOf(value);
  if (state?.tag === 'DslFragment') return [{ state: { tag: 'DslFragmentSpread', fragment: state, directives: [] } }];
  if (state?.tag === 'DslField' || state?.tag === 'DslInlineFragment' || state?.tag === 'DslFragmentSpread') {
    return [{ state }];
  }
  if (classOf(value) !== 'Object') {
    throw mistake(path, `expected a field, a fragment or an object of aliased fields, not ${describe(value)}`);
  }
  return Object.entries(value as object).map(([alias, member]) => {
    checkName(alias, path, 'an alias');
    const field = stateOf(member);
    if (field?.tag !== 'DslField') throw mistake(path, `the alias ${alias} needs a field, not ${describe(member)}`);
    return { state: field, alias };
  });
}

/** The type that a node selects on, if that is known yet. */
function scopeOf(parent: Parent, selections: readonly Selection[], path: string): Scope | undefined {
  if (parent.tag === 'DslField') return fieldScope(parent.schema, parent.definition, path);
  if (parent.tag !== 'DslOperation') return parent.on;
  const schema = [...parent.selections, ...selections].map(schemaOf).find(Boolean);
  return schema && rootScope(parent, schema, path);
}

/** Adds to a selection set. What can be checked now is, so that the stack points at the mistake. */
export function addSelections(parent: Parent, values: readonly unknown[]): void {
  const path = labelOf(parent);
  const selections = values.flatMap((value) => toSelections(value, path));
  const scope = scopeOf(parent, selections, path);
  for (const selection of selections) {
    if (scope) checkPlacement(selection, scope, path);
    if (parent.tag === 'DslOperation' && parent.kind === 'subscription') checkSubscriptionField(selection, path);
  }
  parent.selections = [...parent.selections, ...selections];
}
